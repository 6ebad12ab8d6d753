import { type Contest, type ContestEntry, isTerminal } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { AgentName } from '../agents/agent-name.tsx'
import { CheckList } from '../checks/checks-card.tsx'
import { api, refresh, useApi } from '../daemon/api.ts'
import { DiffBlock } from '../diff/diff-block.tsx'
import { linesOf } from '../diff/lines.ts'
import { Button } from '../kit/button.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { withForce } from '../kit/form.tsx'
import { duration, plural, usageWords } from '../kit/format.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { Link, usePane } from '../layout/panes.tsx'
import { Counts } from '../review/file-marks.tsx'
import { languageOf } from '../text/highlight.ts'
import { Markdown } from '../text/markdown.tsx'

const POLL_MS = 1000
/** An entry's chat can go on beside this page. */
const IDLE_POLL_MS = 5000
const FILES_UNFOLDED = 3
const MOST_LINES = 300

export default function ContestPage({ id }: PageProps): ReactNode {
  const query = useApi(
    'getContest',
    { id },
    {
      refetchInterval: ({ state }) =>
        state.data?.entries.some(({ checks }) => checks === null) ? POLL_MS : IDLE_POLL_MS,
    },
  )
  return (
    <Loaded query={query}>
      {(contest) => (
        <>
          <PageHeader title={`Best of ${contest.entries.length}`} projectId={contest.project_id} />
          <Scroller label="The entries" className="flex-1 p-4">
            <p className="mb-4 line-clamp-4 whitespace-pre-wrap text-base wrap-anywhere">{contest.text}</p>
            <div className="grid grid-cols-[repeat(auto-fit,minmax(min(20rem,100%),1fr))] items-start gap-4">
              {contest.entries.map((entry) => (
                <Entry key={entry.chat_id} contest={contest} entry={entry} />
              ))}
            </div>
          </Scroller>
        </>
      )}
    </Loaded>
  )
}

function Entry({ contest, entry }: { contest: Contest; entry: ContestEntry }): ReactNode {
  const pane = usePane()
  const { chat_id, agent, model, state, files, checks, started_at, ended_at } = entry
  const keep = async (): Promise<void> => {
    const kept = withForce('Keep', (force) =>
      api.keepEntry({ id: contest.id, chat_id, revision: entry.revision, force }),
    )
    if (await kept.finally(() => refresh('getContest'))) pane.go(`/chats/${chat_id}`)
  }
  const time = started_at && ended_at ? [duration(started_at, ended_at)] : []
  return (
    <section aria-label={`Entry of ${agent}`} className="card flex min-w-0 flex-col divide-y overflow-clip">
      <div className="flex items-center gap-2 p-2.5">
        <StatusIcon status={entry.needs_you ? 'needs_you' : state === 'interrupted' ? 'failed' : state} />
        <h2 className="font-semibold">
          <AgentName name={agent} />
        </h2>
        <span className="flex-1 truncate text-soft text-xs">{model}</span>
        <Link to={`/chats/${chat_id}`} beside className="link shrink-0">
          {entry.needs_you ? 'It needs you' : 'Open'}
        </Link>
        {contest.kept_chat_id === chat_id ? (
          <Badge tone="good">kept</Badge>
        ) : (
          <Button needs="write" onClick={keep}>
            Keep
          </Button>
        )}
      </div>
      <p className="p-2.5 text-soft text-xs">
        {[plural(files.length, 'file'), ...time, ...usageWords(entry.usage)].join(' · ')}
      </p>
      {checks === null && isTerminal(state) && <p className="p-2.5 text-soft">Being checked…</p>}
      {entry.checks_status === 'stale' && <p className="p-2.5 text-warn">The checks have not run on these files.</p>}
      <CheckList checks={checks ?? []} />
      {entry.error && <Callout tone="bad">{entry.error.message}</Callout>}
      {entry.output && (
        <Scroller label={`Reply of ${agent}`} className="max-h-48 p-2.5">
          <Markdown text={entry.output} />
        </Scroller>
      )}
      {files.map((file, at) => (
        <Fold
          key={file.path}
          open={at < FILES_UNFOLDED}
          summary={
            <>
              <span className="flex-1 truncate font-mono text-xs">{file.path}</span>
              <Counts {...file} />
            </>
          }
        >
          <FileDiff entry={entry} path={file.path} />
        </Fold>
      ))}
    </section>
  )
}

function FileDiff({ entry, path }: { entry: ContestEntry; path: string }): ReactNode {
  const { chat_id, revision: version } = entry
  const task_id = entry.diff_task_id ?? undefined
  return (
    <Loaded query={useApi('getFileDiff', { id: chat_id, task_id, path }, { version })}>
      {({ hunks }) => {
        const lines = hunks.flatMap((hunk) => linesOf(hunk, 'unified'))
        return (
          <>
            <DiffBlock lines={lines.slice(0, MOST_LINES)} language={languageOf(path)} view="unified" />
            {(lines.length === 0 || lines.length > MOST_LINES) && (
              <Link to={`/chats/${chat_id}/changes${task_id ? `/${task_id}` : ''}`} beside className="link block p-2.5">
                See the whole change
              </Link>
            )}
          </>
        )
      }}
    </Loaded>
  )
}
