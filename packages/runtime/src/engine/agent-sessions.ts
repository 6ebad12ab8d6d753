import type { AgentPool, Lease, SessionSpec } from '@tenuto/agents'
import {
  type Access,
  type AgentOffer,
  type AgentSession,
  type AgentSessionStatus,
  hasCode,
  type Logger,
  type Usage,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { storable } from '../base/storable.ts'
import type { ChatWrite } from '../store/chat-log.ts'
import { type ChatRow, loadChat } from '../store/chat-row.ts'
import type { Hooks } from '../store/hooks.ts'
import type { ProjectRow } from '../store/project-row.ts'
import type { TaskRow } from '../store/task-row.ts'

export interface StoredSession {
  native_id: string
  cwd: string
  access: Access
  user_id: string
  seen_seq: number
  /** The chat has messages after `seen_seq`. */
  has_missed: boolean
  offer: AgentOffer
}

/**
 * A session holds what was personal to its user, so nobody else resumes it. A group's is told nothing personal, and is
 * shared unless it lies in its user's home folder.
 */
export function sessionFor<Session extends Pick<StoredSession, 'user_id'>>(
  userId: string,
  { chat, project }: { chat: ChatRow; project: ProjectRow },
  sessions: Session[],
): Session | null {
  return sessions.find(({ user_id }) => user_id === userId || (chat.in_group && !project.confined)) ?? null
}

/** Stores the session before it is prompted, so that a crash in its first turn can still resume it. */
export function saveSession(task: TaskRow, cwd: string, lease: Lease, seenSeq: number): ChatWrite {
  return {
    statements: (sql) => [
      sql`insert into agent_sessions (chat_id, agent, native_id, cwd, access, seen_seq, offer, user_id)
        values (${task.chat_id}, ${task.agent}, ${lease.nativeId}, ${cwd}, ${task.access}, ${seenSeq},
          ${JSON.stringify(storable(lease.offer()))}::text::json, ${task.actor.id})
        on conflict (chat_id, agent) do update set native_id = excluded.native_id, cwd = excluded.cwd,
          access = excluded.access, seen_seq = excluded.seen_seq, offer = excluded.offer, crashed = false,
          user_id = excluded.user_id`,
    ],
  }
}

/** Goes back to the session that the task found. */
export function restoreSession(task: TaskRow, { native_id, seen_seq }: StoredSession): ChatWrite {
  return {
    statements: (sql) => [
      sql`update agent_sessions set native_id = ${native_id}, seen_seq = ${seen_seq}
        where chat_id = ${task.chat_id} and agent = ${task.agent}`,
    ],
  }
}

/** For the pool's `onSessionClosed`. A host that has lost the chat records nothing; `worker` is null at the front. */
export function recordCrashes(
  sql: Sql,
  logger: Logger,
  worker: string | null,
): (chatId: string, agent: string, status: string) => void {
  return (chatId, agent, status) => {
    if (status !== 'crashed') return
    sql`update agent_sessions set crashed = true where chat_id = ${chatId} and agent = ${agent}
      and (select holder from chats where id = chat_id) is not distinct from ${worker}`.catch((err: unknown) =>
      logger.warn({ err }, "could not record an agent's crash"),
    )
  }
}

interface SessionRow {
  agent: string
  crashed: boolean
  running: boolean
  offer: AgentOffer
  usage: Usage | null
  last_active_at: Date
}

/** Whether a session is warm is the pool's knowledge, so no stored status can go stale in a crash. */
export async function listAgentSessions(sql: Sql, pool: AgentPool, chatId: string): Promise<AgentSession[]> {
  const { holder } = await loadChat(sql, chatId)
  const rows = await sql<SessionRow[]>`
    select agent, crashed, offer, usage, last_active_at, exists (
      select from tasks where chat_id = ${chatId} and state = 'running' and agent = agent_sessions.agent
    ) as running
    from agent_sessions where chat_id = ${chatId} order by agent`
  const statusOf = (row: SessionRow): AgentSessionStatus => {
    if (row.running) return 'active'
    if (row.crashed) return 'crashed'
    return holder !== null || pool.isWarm(chatId, row.agent) ? 'idle' : 'closed'
  }
  return rows.map((row) => ({
    ...row.offer,
    agent: row.agent,
    status: statusOf(row),
    has_session: true,
    usage: row.usage,
    last_active_at: row.last_active_at.toISOString(),
  }))
}

/** For the pool's `onSessionEnded`. */
export function fireSessionEnds(hooks: Hooks): (spec: SessionSpec, status: string) => void {
  return ({ projectId, chatId, agent }, status) => {
    if (!projectId) return
    const scope = { project_id: projectId, chat_id: chatId, agent_name: agent }
    const crashed = status === 'crashed'
    void hooks.fire(crashed ? 'agent.crashed' : 'agent.stopped', scope)
    void hooks.fire('session.stop', { ...scope, crashed, only: 'async' })
  }
}

/** For the pool's `mayEndIdle`. Only a hook keeps a session, and not a front that is away. */
export function askBeforeIdleEnd(hooks: Hooks): (spec: SessionSpec) => Promise<boolean> {
  return async ({ projectId, chatId, agent }) => {
    if (!projectId) return true
    const scope = { project_id: projectId, chat_id: chatId, agent_name: agent }
    return hooks.fire('session.stop', { ...scope, crashed: false, only: 'sync' }).then(
      () => true,
      (error: unknown) => !hasCode(error, 'hook_denied', 'hook_failed'),
    )
  }
}
