import { cutOffRequests, INBOX_REASONS, type InboxItem } from '@tenuto/contracts'
import { Inbox } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { choiceOf } from '../agents/draft.ts'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Approval } from '../flows/approval.tsx'
import { Button } from '../kit/button.tsx'
import { withForce } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { Pages } from '../kit/section.tsx'
import { Badge, Empty, Loaded } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { Page } from '../layout/page.tsx'
import { Link, useCursor, usePane } from '../layout/panes.tsx'
import { CutOffRequest, PermissionCard } from '../transcript/permission.tsx'
import { useTranscript } from '../transcript/use-transcript.ts'
import { ProposalCard } from './proposal-card.tsx'

const TONES = {
  request: 'warn',
  approval: 'warn',
  plan: 'warn',
  failed: 'bad',
  conflict: 'bad',
  checks_failed: 'bad',
  changes: 'accent',
} as const
/** Nothing announces what an agent proposes. */
const POLL_MS = 15_000

export default function InboxPage(): ReactNode {
  const [cursor, setCursor] = useCursor()
  const inbox = useApi('listInbox', { quick: true, cursor, limit: 50 }, { staleTime: 0, refetchInterval: POLL_MS })
  // This one compares the chats with their checkouts, and a conflict that it finds is announced.
  useApi('listInbox', { quick: false, limit: 1 })
  return (
    <Page title="Inbox">
      <Loaded query={inbox}>
        {({ items, next_cursor }) =>
          items.length === 0 && !cursor ? (
            <Empty icon={Inbox} title="Nothing needs you">
              Requests, approvals, failures, conflicts and finished changes from every project gather here.
            </Empty>
          ) : (
            <>
              <ul className="grid gap-3">
                {items.map((item) => (
                  <Item key={item.proposal_id ?? item.schedule_id ?? item.run_id ?? item.chat_id} item={item} />
                ))}
              </ul>
              <Pages cursor={cursor} next={next_cursor} onGo={setCursor} />
            </>
          )
        }
      </Loaded>
    </Page>
  )
}

function Item({ item }: { item: InboxItem }): ReactNode {
  const { reason, project_name, chat_id, run_id, schedule_id, proposal_id, detail, since } = item
  const title = item.title || 'New chat'
  const place = chat_id ? `/chats/${chat_id}` : `/projects/${item.project_id}`
  const path = schedule_id ? '/schedules' : run_id ? `/runs/${run_id}` : place
  const isAsked = reason === 'request' || (reason === 'approval' && (run_id || proposal_id))
  return (
    <li aria-label={title} className="card grid min-w-0 gap-2 p-3 *:min-w-0">
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
        <Badge tone={TONES[reason]}>{INBOX_REASONS[reason]}</Badge>
        <Link to={path} beside className="min-w-0 flex-1 basis-40 truncate font-medium hover:underline">
          {title}
        </Link>
        <span className="text-soft text-xs">
          {project_name}
          {since && (
            <>
              {' '}
              · <Ago at={since} />
            </>
          )}
        </span>
      </div>
      {!isAsked && (
        <div className="flex flex-wrap items-center justify-end gap-2">
          <p className="line-clamp-3 min-w-0 flex-1 basis-48 text-soft wrap-anywhere">
            <Words text={detail ?? ''} />
          </p>
          <div className="flex flex-wrap justify-end gap-2">
            <Actions item={item} />
          </div>
        </div>
      )}
      {proposal_id && <ProposalCard id={proposal_id} projectId={item.project_id} />}
      {isAsked && run_id && <Waits id={run_id} />}
      {chat_id && !run_id && (reason === 'request' || reason === 'failed') && <Requests id={chat_id} />}
    </li>
  )
}

function Requests({ id }: { id: string }): ReactNode {
  const reply = useTranscript(id).messages?.findLast(({ role }) => role === 'assistant')
  if (reply && cutOffRequests(reply).length > 0) return <CutOffRequest message={reply} />
  const open = reply?.parts.flatMap((part) => (part.type === 'permission' && !part.resolution ? part : []))
  return open?.map((request) => <PermissionCard key={request.request_id} request={request} />)
}

function Waits({ id }: { id: string }): ReactNode {
  const waiting = useApi('getRun', { id }).data?.steps.filter(({ status }) => status === 'waiting')
  return waiting?.map((step) => <Approval key={`${step.step_id} ${step.round}`} runId={id} step={step} />)
}

function Actions({ item: { reason, chat_id, task_id, run_id, schedule_id } }: { item: InboxItem }): ReactNode {
  const pane = usePane()
  const id = chat_id ?? ''
  const act = (words: string, work: () => Promise<unknown>): ReactNode => (
    <Button needs="write" onClick={() => work().then(() => refresh('listInbox', { quick: true }))}>
      {words}
    </Button>
  )
  const open = (words: string, path: string): ReactNode => (
    <Button look="primary" onClick={() => pane.goBeside(path)}>
      {words}
    </Button>
  )
  const resolve = async (): Promise<void> => {
    const { task_id } = await api.syncChat({ id, resolve: true, ...choiceOf(id) })
    toast(task_id ? 'The conflict was sent to the agent.' : 'The chat has caught up with your checkout.')
  }
  if (schedule_id) return <ScheduleRequest id={schedule_id} />
  if (run_id) return act('Retry', () => api.retryRun({ id: run_id }))
  if (reason === 'plan') return open('Read the plan', `/chats/${id}`)
  if (reason === 'failed') {
    return (
      <>
        {act('Archive', () => withForce('Archive', (force) => api.archiveChat({ id, force })))}
        {task_id && act('Retry', () => api.retryTask({ id: task_id }))}
      </>
    )
  }
  return (
    <>
      {reason === 'conflict' && act('Ask the agent to resolve', resolve)}
      {reason === 'checks_failed' && act('Send to the agent', () => api.sendChecks({ id }))}
      {open('Review', `/chats/${id}/changes`)}
    </>
  )
}

/** What an agent asks of a schedule is approved where all of it is shown. */
function ScheduleRequest({ id }: { id: string }): ReactNode {
  const pane = usePane()
  const request = useApi('getSchedule', { id }).data?.request
  const refuse = async (): Promise<void> => {
    if (request) await api.answerSchedule({ id, change: request.change, approve: false })
    await refresh('listInbox', { quick: true })
  }
  return (
    <>
      <Button needs="write" disabled={!request} onClick={refuse}>
        Refuse
      </Button>
      <Button look="primary" onClick={() => pane.goBeside('/schedules')}>
        Read and approve
      </Button>
    </>
  )
}
