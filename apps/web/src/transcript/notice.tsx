import type { Notice, Summary } from '@tenuto/contracts'
import clsx from 'clsx'
import { FoldVertical, Info } from 'lucide-react'
import type { ComponentType, ReactNode } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Fold } from '../kit/fold.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { lazy } from '../kit/lazy.tsx'
import { Callout, Loaded } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { ChatLink } from '../layout/chat-link.tsx'
import { Link } from '../layout/panes.tsx'
import { Markdown } from '../text/markdown.tsx'
import { Outward } from '../text/outward.tsx'
import { undoApply } from './undo-apply.ts'

const ArtifactCard = lazy(async () => ({ default: (await import('../artifacts/artifact.tsx')).ArtifactCard }))

interface RefProps {
  chatId: string
  id: string
}

/** What a notice offers, by the name of the thing that it refers to. */
const OFFERS = new Map<string, ComponentType<RefProps>>([
  ['apply_id', UndoApply],
  ['discard_id', RestoreDiscard],
  ['run_id', linkTo('Open the run', (id) => `/runs/${id}`)],
  ['contest_id', linkTo('Compare them', (id) => `/contests/${id}`, { beside: false })],
  ['chat_id', OpenChat],
  ['schedule_id', linkTo('Open the schedules', () => '/schedules')],
  ['proposal_id', linkTo('Open the inbox', () => '/inbox')],
  ['untrusted_project_id', TrustProject],
  ['url', OpenAddress],
])

export function NoticeView({ chatId, notice }: { chatId: string; notice: Notice }): ReactNode {
  if (notice.code === 'compacted' && notice.refs) return <CompactionMark notice={notice} />
  if (notice.refs?.artifact_id) return <ArtifactCard id={notice.refs.artifact_id} />
  const offers = Object.entries(notice.refs ?? {}).flatMap(([name, id]) => {
    const Offer = OFFERS.get(name)
    return Offer ? <Offer key={name} chatId={chatId} id={id} /> : []
  })
  if (notice.level !== 'info') {
    return (
      <Callout tone={notice.level === 'error' ? 'bad' : 'warn'} actions={offers.length > 0 && offers}>
        {notice.text}
      </Callout>
    )
  }
  return (
    <div className="flex min-h-control items-center gap-2 text-soft text-xs">
      <Info className="size-3.5" />
      <span className="line-clamp-4">
        <Words text={notice.text} />
      </span>
      {offers}
    </div>
  )
}

function UndoApply({ chatId, id }: RefProps): ReactNode {
  const apply = useApi('listApplies', { chat_id: chatId, ...ALL }).data?.items.find((each) => each.id === id)
  return (
    apply?.status === 'applied' && (
      <Button needs="write" onClick={() => undoApply(id)}>
        Undo
      </Button>
    )
  )
}

function RestoreDiscard({ chatId, id }: RefProps): ReactNode {
  const discard = useApi('listDiscards', { id: chatId, ...ALL }).data?.items.find((each) => each.id === id)
  return (
    discard?.status === 'discarded' && (
      <Button needs="write" onClick={() => api.restoreDiscard({ id })}>
        Restore
      </Button>
    )
  )
}

function TrustProject({ id }: RefProps): ReactNode {
  const isWaiting = Boolean(useApi('getProject', { id }).data?.untrusted_files.length)
  return (
    isWaiting && (
      <Link to={`/projects/${id}/settings`} beside className="link shrink-0">
        Read and trust
      </Link>
    )
  )
}

function OpenChat({ id }: RefProps): ReactNode {
  return (
    <ChatLink id={id} gone="That chat is deleted." beside className="link shrink-0">
      Open that chat
    </ChatLink>
  )
}

function OpenAddress({ id }: RefProps): ReactNode {
  return <Outward href={id}>Open</Outward>
}

function linkTo(words: string, pathOf: (id: string) => string, { beside = true } = {}): ComponentType<RefProps> {
  return ({ id }) => (
    <Link to={pathOf(id)} beside={beside} className="link shrink-0">
      {words}
    </Link>
  )
}

/** Where Tenuto compacted an agent's context. It unfolds to what the agent reads in place of the messages. */
function CompactionMark({ notice }: { notice: Notice }): ReactNode {
  const ids = notice.refs?.summary_ids?.split(',') ?? []
  const line = (
    <span
      className={clsx('flex flex-1 items-center gap-2 text-xs', notice.level === 'info' ? 'text-soft' : 'text-warn')}
    >
      <FoldVertical className="size-3.5 shrink-0" />
      <span className="wrap-anywhere">{notice.text}</span>
    </span>
  )
  return (
    <Fold summary={line} className="rounded-lg border border-dashed">
      {ids.map((id) => (
        <SummaryView key={id} id={id} />
      ))}
    </Fold>
  )
}

function SummaryView({ id }: { id: string }): ReactNode {
  return (
    <div className="grid gap-1.5 border-t border-dashed px-2.5 py-2">
      <Loaded query={useApi('getSummary', { id })}>
        {(summary) => (
          <>
            <p className="text-soft text-xs">{factsOf(summary)}</p>
            {summary.method === 'cut' ? <pre className="output">{summary.text}</pre> : <Markdown text={summary.text} />}
            {summary.children.map((child) => (
              <Fold key={child.id} summary={<span className="flex-1 text-soft text-xs">{factsOf(child)}</span>}>
                <SummaryView id={child.id} />
              </Fold>
            ))}
          </>
        )}
      </Loaded>
    </div>
  )
}

function factsOf({ method, message_count, agents, from }: Summary): ReactNode {
  const what = `${method === 'cut' ? 'Excerpts' : 'Summary'} of ${plural(message_count, 'message')}`
  return (
    <>
      {[what, agents.join(', ')].filter(Boolean).join(' · ')} · <Ago at={from} />
    </>
  )
}
