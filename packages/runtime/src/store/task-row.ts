import {
  type Access,
  type ChatStatus,
  type MessageDelivery,
  type ReviewPolicy,
  type Routing,
  replyText,
  type SessionOrigin,
  type Task,
  type TaskError,
  type TaskKind,
  type TaskState,
  type Usage,
} from '@tenuto/contracts'
import type { Queryable, Sql } from '@tenuto/db'
import type { Statement } from '../base/ensure.ts'
import { found } from '../base/ids.ts'
import { isWithin, type Within } from './access/subjects.ts'
import type { Actor } from './actor.ts'
import type { TaskFacts } from './events.ts'
import { readRunningReply } from './reply.ts'

/** The host of a task that the daemon ran itself. */
export const FRONT = 'front'

export const FILES_BUSY = "Waiting for a set-up or a change to this chat's files to end."

export interface TaskRow {
  id: string
  chat_id: string
  position: number
  kind: TaskKind
  access: Access
  parent_id: string | null
  snapshot: string | null
  task_group: string | null
  agent: string
  model: string | null
  mode: string | null
  system_prompt: string | null
  delivery: MessageDelivery
  not_before: Date | null
  unattended: boolean
  actor: Actor
  review: ReviewPolicy | null
  routing: Routing | null
  idempotency_key: string | null
  state: TaskState
  waiting_reason: string | null
  host: string | null
  started_seq: number | null
  session_origin: SessionOrigin | null
  handoff: string | null
  error: TaskError | null
  usage: Usage | null
  checkpoint: string | null
  changed_paths: string[]
  created_at: Date
  started_at: Date | null
  ended_at: Date | null
}

export async function loadTask(sql: Queryable, id: string): Promise<TaskRow> {
  return found(await sql<TaskRow[]>`select * from tasks where id = ${id}`, 'task', id)
}

/** What a task's events say of it. */
export function factsOf({ id, chat_id, kind, agent, parent_id, task_group }: TaskFacts): TaskFacts {
  return { id, chat_id, kind, agent, parent_id, task_group }
}

export async function countOpenTasks(sql: Sql, within: Within = {}): Promise<{ running: number; pending: number }> {
  const [counts] = await sql<[{ running: number; pending: number }]>`
    select count(*) filter (where state = 'running') as running, count(*) filter (where state = 'pending') as pending
    from tasks where state in ('pending', 'running')
      and chat_id in (select id from chats where ${isWithin(sql, within)})`
  return counts
}

/** The output of a running task is what it has said so far. */
export async function readTask(sql: Sql, id: string): Promise<Task> {
  const rows = await sql<(TaskRow & { output: string | null })[]>`
    select tasks.*, messages.text as output
    from tasks left join messages on messages.task_id = tasks.id and role = 'assistant'
    where tasks.id = ${id}`
  const row = found(rows, 'task', id)
  const live = row.state === 'running' && (await readRunningReply(sql, row))
  return {
    id,
    chat_id: row.chat_id,
    kind: row.kind,
    origin: row.actor.origin,
    actor: { id: row.actor.id, name: row.actor.name },
    access: row.access,
    parent_id: row.parent_id,
    agent: row.agent,
    model: row.model,
    mode: row.mode,
    routing: row.routing,
    delivery: row.delivery,
    not_before: row.not_before?.toISOString() ?? null,
    state: row.state,
    waiting_reason: row.state === 'pending' ? await whyPending(sql, row) : null,
    host: row.host,
    output: live ? replyText(live.parts) : (row.output ?? ''),
    error: row.error,
    usage: live ? live.usage : row.usage,
    session_origin: row.session_origin,
    checkpoint: row.checkpoint,
    created_at: row.created_at.toISOString(),
    started_at: row.started_at?.toISOString() ?? null,
    ended_at: row.ended_at?.toISOString() ?? null,
  }
}

/** Only the reason of a chat's next task is stored, by the host that would start it. */
async function whyPending(sql: Sql, task: TaskRow): Promise<string> {
  const { chat_id, position, waiting_reason, delivery, not_before } = task
  if (not_before && not_before.getTime() > Date.now())
    return `Waiting until ${not_before.toISOString().slice(0, 16).replace('T', ' ')} UTC.`
  const [chat] = await sql<{ status: ChatStatus; reserved: boolean; is_behind: boolean }[]>`
    select status, reserved, exists (
      select from tasks where chat_id = chats.id and state in ('pending', 'running') and position < ${position}
    ) as is_behind from chats where id = ${chat_id}`
  if (chat?.is_behind && chat.status === 'needs_you') return 'An earlier turn in this chat waits for your answer.'
  if (chat?.is_behind && delivery === 'steer') return "Waiting for the agent's next step."
  if (chat?.is_behind && delivery === 'interrupt') return 'Waiting for the turn to stop.'
  if (chat?.is_behind) return 'Waiting for an earlier message in this chat.'
  return chat?.reserved ? FILES_BUSY : (waiting_reason ?? 'It is next, and about to start.')
}

/** Whether a chat's running task has sub-agents at work. It then holds no slot, or they could wait for it for ever. */
export function waitsForChildren(sql: Sql, chatId: Statement): Statement {
  return sql`exists (select from tasks as parent join tasks as child on child.parent_id = parent.id
    where parent.chat_id = ${chatId} and parent.state = 'running' and child.state in ('pending', 'running'))`
}
