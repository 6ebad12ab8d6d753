import { type Config, HOUR_MS, type WakeReason } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import type { Actor } from '../../store/actor.ts'
import type { Heartbeat } from './heartbeat.ts'
import { whyClosed } from './windows.ts'

const MOST_SESSIONS = 500

/** All that the database knows which bears on waking a chat's latest agent. */
export interface SessionFacts {
  chat_id: string
  project_id: string
  /** Whom a wake runs as: whoever the chat's latest turn was for. */
  actor: Actor | null
  title: string
  agent: string | null
  /** That of the agent's last turn, so that a wake cannot leave a plan mode. */
  mode: string | null
  holder: string | null
  archived: boolean
  has_session: boolean
  crashed: boolean
  running: boolean
  busy: boolean
  wake_open: boolean
  last_failed: boolean
  last_active_at: Date | null
  /** The end of the latest task that was not a wake. */
  last_work_at: Date | null
  last_wake_at: Date | null
  /** The agent's, in all chats. */
  wakes_this_hour: number
}

export function readFacts(sql: Sql, chats: Statement, now: number): Promise<SessionFacts[]> {
  return sql<SessionFacts[]>`
    select chats.id as chat_id, project_id, title, chats.agent, holder, archived_at is not null as archived,
      native_id is not null as has_session, crashed is true as crashed, work.*,
      (select state = 'failed' and error->>'code' <> 'budget_exceeded' from tasks
        where chat_id = chats.id and kind <> 'command' and started_at is not null
        order by position desc limit 1) is true as last_failed,
      (select actor from tasks where chat_id = chats.id and kind = 'turn' and origin <> 'wake'
        order by position desc limit 1) as actor,
      (select mode from tasks where chat_id = chats.id and agent = chats.agent and started_at is not null
        order by position desc limit 1) as mode,
      (select max(decided_at) from wakes where chat_id = chats.id and outcome = 'sent') as last_wake_at,
      (select count(*) from wakes where agent = chats.agent and outcome = 'sent'
        and decided_at > ${new Date(now - HOUR_MS)}::timestamptz) as wakes_this_hour
    from chats
    left join agent_sessions on chat_id = chats.id and agent_sessions.agent = chats.agent
    cross join lateral (
      select bool_or(state = 'running') is true as running, bool_or(ended_at is null) is true as busy,
        bool_or(ended_at is null and is_wake) is true as wake_open,
        max(ended_at) as last_active_at, max(ended_at) filter (where not is_wake and chat_id = chats.id) as last_work_at
      from (select *, origin = 'wake' as is_wake from tasks
        where chat_id = any(chats.id || array(select id from chats as owned where owner_id = chats.id))) as task
    ) as work
    where not hidden and ${chats} order by updated_at desc limit ${MOST_SESSIONS}`
}

/** Why no wake can be sent at `now`. One that the user asked for heeds neither the hours nor dormancy. */
export function whyIneligible(
  facts: SessionFacts,
  heartbeat: Heartbeat | undefined,
  { bounds, now, requested }: { bounds: Config['wakes']; now: number; requested: boolean },
): WakeReason | null {
  if (facts.archived) return 'archived'
  if (!facts.has_session) return 'no_session'
  if (!heartbeat) return 'no_heartbeat'
  if (heartbeat.problem) return 'invalid_heartbeat'
  if (!heartbeat.guidance) return 'nothing_to_do'
  if (!heartbeat.enabled) return 'disabled'
  if (facts.wake_open) return 'wake_open'
  if (facts.busy) return 'busy'
  if (facts.crashed || facts.last_failed) return 'unhealthy'
  if (!requested && isDormant(facts, bounds, now)) return 'dormant'
  const closed = requested ? null : whyClosed(heartbeat.hours, now)
  if (closed) return closed
  if (facts.last_wake_at && now - facts.last_wake_at.getTime() < bounds.cooldown) return 'cooldown'
  return facts.wakes_this_hour >= bounds.max_per_hour ? 'hourly_limit' : null
}

export function isDormant({ last_work_at }: SessionFacts, bounds: Config['wakes'], now: number): boolean {
  return !last_work_at || now - last_work_at.getTime() > bounds.dormant_after
}

/** When the session will have been idle for its interval. Null if it is not waiting for a wake. */
export function dueTime(facts: SessionFacts, heartbeat: Heartbeat | undefined): number | null {
  const isOff = !heartbeat || (!heartbeat.enabled && !heartbeat.problem)
  if (isOff || facts.archived || !facts.has_session || !facts.last_active_at) return null
  return Math.max(facts.last_active_at.getTime(), facts.last_wake_at?.getTime() ?? 0) + heartbeat.interval_ms
}
