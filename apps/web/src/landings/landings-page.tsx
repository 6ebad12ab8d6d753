import { type CheckoutStatus, canSendBack, LANDING_WORDS, type Landing, type LandingEntry } from '@tenuto/contracts'
import { ListOrdered, Undo2 } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { toast } from 'sonner'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { chatTitle } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { Output } from '../kit/fold.tsx'
import { Checkbox, confirm } from '../kit/form.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { Page, type PageProps } from '../layout/page.tsx'
import { Link } from '../layout/panes.tsx'
import { undoApply } from '../transcript/undo-apply.ts'

const LATEST = 10
const POLL_MS = 1000

export default function LandingsPage({ id: project_id }: PageProps): ReactNode {
  const landings = useApi(
    'listLandings',
    { project_id, limit: LATEST },
    { refetchInterval: ({ state }) => state.data?.items.some(({ status }) => status === 'running') && POLL_MS },
  )
  return (
    <Page title="Landing queue" projectId={project_id}>
      <Choice project_id={project_id} />
      <Loaded query={landings}>{({ items }) => items.map((each) => <Result key={each.id} landing={each} />)}</Loaded>
    </Page>
  )
}

function Choice({ project_id }: { project_id: string }): ReactNode {
  const chats = useApi('listChats', { project_id, archived: false, ...ALL })
  const staged = chats.data?.items.filter(({ changed_files }) => changed_files > 0) ?? []
  /** Each is landed as it was when it was ticked. */
  const [ticked, setTicked] = useState<{ chat_id: string; revision: Promise<string> }[]>([])
  const [commits, setCommits] = useState(false)
  const [squash, setSquash] = useState(false)
  const chosen = ticked.filter(({ chat_id }) => staged.some(({ id }) => id === chat_id))
  const toggle = (id: string, isOn: boolean): void => {
    const others = chosen.filter(({ chat_id }) => chat_id !== id)
    const revision = (): Promise<string> =>
      api.getChanges({ id }).then(
        ({ revision }) => revision,
        () => '',
      )
    setTicked(isOn ? [...others, { chat_id: id, revision: revision() }] : others)
  }
  const start = async (): Promise<void> => {
    const entries = await Promise.all(
      chosen.map(async ({ chat_id, revision }) => ({ chat_id, revision: await revision })),
    )
    const places = await Promise.all(entries.map(({ chat_id }) => api.getCheckoutStatus({ id: chat_id })))
    const other = places.find(({ branch, checkout_branch }) => branch !== checkout_branch)
    if (other && !(await confirmBranch(other))) return
    const commit = commits ? { squash } : undefined
    await api.startLanding({ project_id, entries, commit, confirm_branch: other !== undefined })
    setTicked([])
    await refresh('listLandings')
  }
  const actions = (
    <>
      <Checkbox needs="write" checked={commits} onChange={({ target }) => setCommits(target.checked)}>
        Commit each
      </Checkbox>
      {commits && (
        <Checkbox checked={squash} onChange={({ target }) => setSquash(target.checked)}>
          Squash
        </Checkbox>
      )}
      <Button needs="write" look="primary" icon={ListOrdered} disabled={chosen.length === 0} onClick={start}>
        Land {chosen.length > 0 ? plural(chosen.length, 'chat') : 'chats'}
      </Button>
    </>
  )
  return (
    <Section title="Chats with changes" actions={actions}>
      <p className="text-soft">
        Tick them in order. Each is merged on top of those before it, and applied only if the checks pass on the result.
      </p>
      <Loaded query={chats}>
        {() => (
          <Rows empty="No chat has staged changes.">
            {staged.map((chat) => {
              const place = chosen.findIndex(({ chat_id }) => chat_id === chat.id) + 1
              return (
                <li key={chat.id} className="flex min-h-11 items-center gap-2 pr-3.5 pl-2">
                  <Checkbox
                    needs="write"
                    aria-label={`Land ${chatTitle(chat)}`}
                    checked={place > 0}
                    onChange={({ target }) => toggle(chat.id, target.checked)}
                  />
                  <ChatLink id={chat.id} title={chatTitle(chat)} />
                  {place > 0 && <Badge tone="accent">number {place}</Badge>}
                  <Badge>{plural(chat.changed_files, 'file')}</Badge>
                </li>
              )
            })}
          </Rows>
        )}
      </Loaded>
    </Section>
  )
}

function confirmBranch({ branch, checkout_branch }: CheckoutStatus): Promise<boolean> {
  const [from, onto] = [branch, checkout_branch].map((name) => name ?? 'a detached HEAD')
  const text = `A chat that you ticked started from ${from}, and the checkout is on ${onto}.`
  return confirm({ title: 'Land on another branch?', text, action: 'Land here' })
}

function Result({ landing }: { landing: Landing }): ReactNode {
  const { id, status, entries, created_at } = landing
  const landed = entries.filter((entry) => entry.status === 'landed').length
  const current = entries.find((entry) => entry.status === 'pending')
  const cancel = (): Promise<void> => api.cancelLanding({ id }).then(() => refresh('listLandings'))
  const actions = (
    <>
      <span className="text-soft text-xs">
        <Ago at={created_at} />
      </span>
      {status === 'running' && (
        <Button needs="write" onClick={cancel}>
          Cancel
        </Button>
      )}
    </>
  )
  const title = `${status === 'running' ? 'Landing' : `Landed ${landed} of`} ${plural(entries.length, 'chat')}`
  return (
    <Section title={title} actions={actions}>
      <Rows empty="">
        {entries.map((entry) => (
          <Entry key={entry.chat_id} id={id} entry={entry} isCurrent={entry === current} />
        ))}
      </Rows>
    </Section>
  )
}

function Entry({ id, entry, isCurrent }: { id: string; entry: LandingEntry; isCurrent: boolean }): ReactNode {
  const { chat_id, title, status, apply_id, is_undone, output } = entry
  const isQuiet = is_undone || status === 'pending' || status === 'cancelled'
  const send = (): Promise<unknown> =>
    api
      .sendLandingCause({ id, chat_id })
      .then(() => toast('The agent is on it. Review its result, then land it again.'))
  return (
    <li className="grid gap-2 px-3.5 py-2">
      <div className="flex min-h-control min-w-0 flex-wrap items-center gap-2">
        <ChatLink id={chat_id} title={title || 'Untitled'} />
        <Badge tone={isQuiet ? 'plain' : status === 'landed' ? 'good' : 'bad'}>
          {isCurrent ? 'checking' : is_undone ? 'undone' : LANDING_WORDS[status]}
        </Badge>
        {apply_id && !is_undone && (
          <Button needs="write" icon={Undo2} onClick={() => undoApply(apply_id).then(() => refresh('listLandings'))}>
            Undo
          </Button>
        )}
        {canSendBack(entry) && (
          <Button needs="write" onClick={send}>
            Send to the agent
          </Button>
        )}
      </div>
      {output && <Output label={`Why ${title || 'Untitled'} did not land`} text={output} className="rounded-md" />}
    </li>
  )
}

function ChatLink({ id, title }: { id: string; title: string }): ReactNode {
  return (
    <Link to={`/chats/${id}/changes`} className="min-w-0 flex-1 basis-32 truncate font-medium hover:underline">
      {title}
    </Link>
  )
}
