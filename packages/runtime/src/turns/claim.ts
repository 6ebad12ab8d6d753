import { hasCode, type Part, replyText } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { type ChatLog, type ChatWrite, nextSeq } from '../chats/chat-log.ts'
import type { ChatRow } from '../chats/chat-row.ts'
import { FRONT, type NextTask } from '../dispatcher/dispatcher.ts'
import type { ProjectRow } from '../projects/project-row.ts'
import { ensure, failedCheck } from '../rows/ensure.ts'
import { found, newId } from '../rows/ids.ts'
import type { TaskRow } from '../tasks/task-row.ts'
import type { ClaimedTask } from '../worktrees/worktrees.ts'
import type { StoredSession } from './agent-sessions.ts'

/** What a turn needs from the database before it prompts. */
export interface Claim extends ClaimedTask {
  text: string
  attachmentIds: string[]
  session: StoredSession | null
  /** It is unattended, and there is a budget that may apply. */
  budgeted: boolean
}

/** Marks a task as running and opens its reply. Null if it was withdrawn, deleted or taken by another host first. */
export async function claimTask(log: ChatLog, next: NextTask): Promise<ChatRow | null> {
  try {
    return await log.write(next.chat_id, startOfTurn(next))
  } catch (error) {
    if (failedCheck(error) === 'queued' || hasCode(error, 'not_found')) return null
    throw error
  }
}

export async function readClaim(sql: Sql, taskId: string, chat: ChatRow): Promise<Claim> {
  const [tasks, projects, messages, [session = null]] = await sql.batch([
    sql<(TaskRow & { budgeted: boolean })[]>`
      select *, unattended and exists (select from budgets) as budgeted from tasks where id = ${taskId}`,
    sql<ProjectRow[]>`select * from projects where id = ${chat.project_id}`,
    sql<{ parts: Part[] }[]>`select parts from messages where task_id = ${taskId} and role = 'user'`,
    sql<StoredSession[]>`
      select native_id, cwd, access, seen_seq, offer from agent_sessions
      where chat_id = ${chat.id} and agent = (select agent from tasks where id = ${taskId})`,
  ])
  const { parts } = found(messages, 'task', taskId)
  const { budgeted, ...task } = found(tasks, 'task', taskId)
  return {
    task,
    budgeted,
    chat,
    project: found(projects, 'project', chat.project_id),
    text: replyText(parts),
    attachmentIds: parts.flatMap((part) => (part.type === 'attachment' ? part.id : [])),
    session,
  }
}

function startOfTurn({ id, chat_id: chatId, agent, model, holder }: NextTask): ChatWrite {
  const messageId = newId()
  const at = new Date().toISOString()
  return {
    events: [
      { type: 'turn_started', task_id: id, message_id: messageId, agent, model, worker: holder ?? undefined, at },
    ],
    statements: (sql) => [
      ensure(
        sql,
        sql`(select state = 'pending' and holder is not distinct from ${holder} and not reserved
          from tasks join chats on chats.id = chat_id where tasks.id = ${id})`,
        'queued',
      ),
      sql`with task as (
          update tasks set state = 'running', host = ${holder ?? FRONT}, started_seq = ${nextSeq(sql, chatId)},
            started_at = ${at}::text::timestamptz
          where id = ${id} returning *
        )
        insert into messages (id, chat_id, position, role, task_id, created_at)
        select ${messageId}, chat_id, 2 * position + 1, 'assistant', id, started_at from task`,
    ],
  }
}
