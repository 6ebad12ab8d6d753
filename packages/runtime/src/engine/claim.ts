import { hasCode, type MessageDelivery, type Part, replyText } from '@tenuto/contracts'
import type { PendingQuery, Sql } from '@tenuto/db'
import { ensure, failedCheck, type Statement } from '../base/ensure.ts'
import { found, newId } from '../base/ids.ts'
import type { TaskToStart } from '../store/chat-host.ts'
import { type ChatLog, type ChatWrite, type Results, together } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { FRONT, type TaskRow, waitsForChildren } from '../store/task-row.ts'
import type { ClaimedTask } from '../workspace/worktrees.ts'
import { type StoredSession, sessionFor } from './agent-sessions.ts'

/** What a turn needs from the database before it prompts. */
export interface Claim extends ClaimedTask {
  text: string
  attachmentIds: string[]
  /** Null too if it is another user's. */
  session: StoredSession | null
  /** What the turn hooks asked for. */
  read: Record<string, unknown>
}

type Values = Record<string, (sql: Sql) => Statement>

type ClaimReads = readonly [
  PendingQuery<(TaskRow & Pick<Claim, 'read'> & { parts: Part[] })[]>,
  PendingQuery<ProjectRow[]>,
  PendingQuery<StoredSession[]>,
]

/**
 * Marks a task as running and opens its reply, in one commit with `queueing` if the task is not stored yet. Null, with
 * nothing written, if it was withdrawn or deleted, is behind another task, or its chat is another host's.
 */
export async function claimTask(
  log: ChatLog,
  task: TaskToStart,
  queueing: ChatWrite = {},
  values: Values = {},
): Promise<Claim | null> {
  const write = together(queueing, startOfTurn(task, queueing.events?.length ?? 0))
  try {
    const { chat, read } = await log.writeAndRead(task.chat_id, write, (sql) =>
      claimReads(sql, task.id, task.chat_id, values),
    )
    return toClaim(task.id, chat, read)
  } catch (error) {
    if (failedCheck(error) === 'next' || hasCode(error, 'not_found')) return null
    throw error
  }
}

/** Of a task that was claimed earlier. */
export async function readClaim(sql: Sql, id: string, chat: ChatRow): Promise<Claim> {
  return toClaim(id, chat, await sql.batch([...claimReads(sql, id, chat.id)]))
}

function claimReads(sql: Sql, id: string, chatId: string, values: Values = {}): ClaimReads {
  const read = Object.entries(values).reduce(
    (all, [name, value]) => sql`${all} || jsonb_build_object(${name}::text, ${value(sql)})`,
    sql`'{}'::jsonb`,
  )
  return [
    sql`select *, ${read} as read, (select parts from messages where task_id = tasks.id and role = 'user') from tasks where id = ${id}`,
    sql`select * from projects where id = (select project_id from chats where id = ${chatId})`,
    sql`select native_id, cwd, access, user_id, seen_seq, offer,
        exists (select from messages where chat_id = ${chatId} and settled_seq > seen_seq) as has_missed
      from agent_sessions where chat_id = ${chatId} and agent = (select agent from tasks where id = ${id})`,
  ]
}

function toClaim(id: string, chat: ChatRow, [tasks, projects, sessions]: Results<ClaimReads>): Claim {
  const { parts, read, ...task } = found(tasks, 'task', id)
  const project = found(projects, 'project', chat.project_id)
  return {
    task,
    chat,
    project,
    text: replyText(parts),
    attachmentIds: parts.flatMap((part) => (part.type === 'attachment' ? part.id : [])),
    session: sessionFor(task.actor.id, { chat, project }, sessions),
    read,
  }
}

/** A task that was queued before its chat went into Ask mode only reads. */
function startOfTurn({ id, agent, model, holder }: TaskToStart, eventsBefore: number): ChatWrite {
  const messageId = newId()
  const at = new Date().toISOString()
  return {
    events: [
      { type: 'turn_started', task_id: id, message_id: messageId, agent, model, worker: holder ?? undefined, at },
    ],
    statements: (sql) => [
      sql`with task as (
          update tasks set state = 'running', host = ${holder ?? FRONT}, started_at = ${at}::text::timestamptz,
            access = case chats.access when 'write' then tasks.access else 'read_only' end,
            started_seq = last_seq + 1 + ${eventsBefore}
          from chats where tasks.id = ${id} and chats.id = chat_id and state = 'pending'
            and holder is not distinct from ${holder} and not reserved
            and (not_before is null or not_before <= ${at}::text::timestamptz) and not exists (
              select from tasks as earlier
              where earlier.chat_id = chats.id and earlier.state in ('pending', 'running') and earlier.position < tasks.position
            )
          returning tasks.*
        ), reply as (
          insert into messages (id, chat_id, position, role, task_id, created_at)
          select ${messageId}, chat_id, 2 * position + 1, 'assistant', id, started_at from task
        )
        ${ensure(sql, sql`exists (select from task)`, 'next')}`,
    ],
  }
}

export interface NextTask extends TaskToStart {
  /** `running` means abandoned: its chat is this host's, and nobody here runs it. */
  state: 'pending' | 'running'
  project_id: string
  stop_requested: boolean
  not_before: Date | null
  /** What the tasks behind it do to it. */
  followers: MessageDelivery[]
  waiting_reason: string | null
  /** Its chat has a worktree at the front. */
  has_worktree: boolean
  waits_for_children: boolean
  /** A running task waits for it. */
  is_child: boolean
}

/**
 * The oldest open task of each chat that `worker` holds, or the front.
 * Children come first, those of the newest parent foremost, and the kinds `last` come last.
 */
export function readNextTasks(sql: Sql, worker: string | null, last: string[]): Promise<NextTask[]> {
  return sql<NextTask[]>`
    select oldest.*, chats.project_id, holder, worktree_path is not null as has_worktree, parent.id is not null as is_child,
      ${waitsForChildren(sql, sql`chats.id`)} as waits_for_children,
      (select coalesce(json_agg(delivery), '[]') from tasks
        where chat_id = chats.id and state = 'pending' and delivery <> 'queue' and id <> oldest.id) as followers
    from (
      select distinct on (chat_id) id, chat_id, kind, agent, model, state, stop_requested, waiting_reason, parent_id,
        not_before, created_at
      from tasks where state in ('pending', 'running') order by chat_id, position
    ) as oldest
    join chats on chats.id = chat_id
    left join tasks as parent on parent.id = oldest.parent_id and parent.state = 'running'
    where holder is not distinct from ${worker} and not reserved
    order by parent.started_at desc nulls last, oldest.kind = any(${last}::text[]), oldest.created_at`
}
