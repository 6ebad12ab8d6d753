import {
  countOpen,
  describeVerdict,
  type Finding,
  type NotificationText,
  type TaskError,
  type TerminalState,
} from '@tenuto/contracts'
import type { EventData } from '../../store/events.ts'
import { accountOf, spentBudget } from '../budgets/spending.ts'
import { readUserBudget, spentUserBudget } from '../budgets/user-budget.ts'
import type { Kernel, Registry } from '../feature.ts'
import type { Notifications } from './notifications.ts'

interface Dependencies extends Pick<Kernel, 'sql' | 'now'> {
  notifications: Notifications
}

interface EndedTurn {
  title: string
  reply: string | null
  error: TaskError | null
  /** Why its last review did not approve it. */
  objection: string | null
  chat_id: string
  user_id: string
  state: TerminalState
  unattended: boolean
}

/** Each notification has a key, so an event that comes twice is told of once. */
export function notifyOfEvents(deps: Dependencies, register: Registry): void {
  const isWanted = (): boolean => deps.notifications.isWanted
  register.onTaskTerminal(async ({ id, state }, { project_id }) => {
    if (state === 'failed') await notifyOfBudget(deps, id, project_id)
    if (isWanted()) await notifyOfTurn(deps, id, project_id)
  })
  // The browser hears of an objection too, so this does not depend on there being a webhook.
  register.on('review.verdict', ({ task_id, project_id }) => task_id && notifyOfTurn(deps, task_id, project_id))
  register.on('chat.updated', (chat) => chat.status === 'needs_you' && isWanted() && notifyOfRequests(deps, chat))
  register.on('flow.ended', ({ run_id, project_id }) => isWanted() && notifyOfRun(deps, run_id, project_id))
}

/**
 * A wake that went well is not worth telling, nor is a turn that the user stopped or judged. Work that is reviewed is
 * told of once, when its last review has an outcome.
 */
async function notifyOfTurn({ sql, notifications }: Dependencies, taskId: string, projectId: string): Promise<void> {
  const [turn] = await sql<EndedTurn[]>`
    select tasks.chat_id, actor->>'id' as user_id, title, error, unattended, state, case when reviews.outcome <> 'approved' then reason end as objection,
      (select left(text, 2000) from messages where task_id = tasks.id and role = 'assistant') as reply
    from tasks join chats on chats.id = tasks.chat_id left join reviews on reviews.task_id = tasks.id
    where tasks.id = ${taskId} and not hidden and kind <> 'command' and error->>'code' is distinct from 'budget_exceeded'
      and (reviews.id is null or (decided_by <> 'user' and continuation_task_id is null))
      and state in ('completed', 'failed', 'interrupted')
      and (state <> 'completed' or reviews.outcome <> 'approved' or origin <> 'wake')`
  if (!turn) return
  const about = {
    key: `task:${taskId}`,
    projectId,
    userId: turn.user_id,
    path: `/chats/${turn.chat_id}`,
    unattended: turn.unattended,
  }
  await notifications.raise({ ...about, ...wordsFor(turn), onlyWebhooks: turn.objection === null })
}

/** A run that is retried ends again, so its key holds the time. */
async function notifyOfRun({ sql, notifications }: Dependencies, runId: string, projectId: string): Promise<void> {
  const [run] = await sql<(Pick<EndedTurn, 'title' | 'error' | 'state'> & { ended_at: Date; open: Finding[] })[]>`
    select (select coalesce(json_agg(json_build_object('severity', severity, 'state', state)), '[]') from flow_findings
      where run_id = ${runId} and state = 'open') as open, flow_name || ' ' || left(input->>'question', 2000) as title, error, status as state, ended_at
    from flow_runs where id = ${runId} and status in ('completed', 'failed')`
  if (!run) return
  const about = { key: `run:${runId}:${run.ended_at.getTime()}`, projectId, path: `/runs/${runId}`, onlyWebhooks: true }
  const reply = `The report is ready.${run.open.length > 0 ? ` ${describeVerdict(countOpen(run.open))}.` : ''}`
  await notifications.raise({ ...about, ...wordsFor({ ...run, reply, objection: null }) })
}

async function notifyOfRequests({ sql, notifications }: Dependencies, chat: EventData['chat.updated']): Promise<void> {
  const open = await sql<{ id: string; asked: string | null; unattended: boolean }[]>`
    select id, exists (select from tasks where chat_id = ${chat.id} and state = 'running' and unattended) as unattended,
      (select event->>'title' from frames where chat_id = request.chat_id and event->>'request_id' = request.id
        order by seq desc limit 1) as asked
    from permission_requests as request
    where chat_id in (select id from chats where ${chat.id} in (id, owner_id)) and resolved_at is null`
  for (const { id, asked, unattended } of open) {
    const about = { key: `request:${id}`, projectId: chat.project_id, path: `/chats/${chat.id}`, unattended }
    const text = { title: `Needs you: ${chat.title}`, body: asked ?? '' }
    await notifications.raise({ ...about, ...text, event: 'needs_you', onlyWebhooks: true })
  }
}

async function notifyOfBudget(
  { sql, now, notifications }: Dependencies,
  taskId: string,
  projectId: string,
): Promise<void> {
  const [task] = await sql<{ hidden: boolean; user_id: string }[]>`
    select hidden and owner_id is null as hidden, actor->>'id' as user_id from tasks join chats on chats.id = chat_id
    where tasks.id = ${taskId} and error->>'code' = 'budget_exceeded'`
  const account = task && (await accountOf(sql, taskId))
  const spent =
    account &&
    ((await spentUserBudget(await readUserBudget(sql, task.user_id), now())) ??
      (await spentBudget(sql, account, now())))
  if (!spent) return
  const path = task.hidden && account.scope === 'chat' ? '/schedules' : `/${account.scope}s/${account.id}`
  await notifications.tellOfBudget({ ...spent, projectId, path, userId: task.user_id })
}

function wordsFor(ended: Omit<EndedTurn, 'chat_id' | 'user_id' | 'unattended'>): Omit<NotificationText, 'path'> {
  const { title, reply, error, state, objection } = ended
  if (state !== 'completed') return { event: 'failed', title: `Failed: ${title}`, body: error?.message ?? '' }
  if (objection !== null) return { event: 'failed', title: `Not approved: ${title}`, body: objection }
  return { event: 'finished', title: `Finished: ${title}`, body: reply ?? '' }
}
