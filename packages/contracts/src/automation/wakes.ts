import { z } from 'zod'
import { AgentSessionStatus, isSameAgent } from '../agents.ts'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { HOUR_MS, MINUTE_MS } from '../text/duration.ts'

/** Each reason code of a decision, in words. */
export const WAKE_REASONS = {
  due: 'the session had been idle for its interval',
  requested: 'you asked for it',
  no_session: 'no agent has a session in this chat',
  no_heartbeat: 'the agent has no HEARTBEAT.md',
  invalid_heartbeat: "the agent's HEARTBEAT.md has a mistake",
  nothing_to_do: "the agent's HEARTBEAT.md asks for nothing",
  disabled: 'wakes are turned off',
  archived: 'the chat is archived',
  no_access: 'whoever last wrote in the chat can no longer work in its project',
  wake_open: 'an earlier wake is still queued or running',
  busy: 'the chat is busy',
  unhealthy: 'the agent crashed, or its last turn failed',
  dormant: 'nothing but wakes has happened here for wakes.dormant_after',
  outside_active_hours: 'it is outside the active hours',
  quiet_window: 'it is in a quiet window',
  cooldown: 'the last wake was less than wakes.cooldown ago',
  hourly_limit: 'the agent has had wakes.max_per_hour wakes in the last hour',
  budget: 'a budget is used up',
  not_queued: 'the prompt could not be queued',
} as const
export type WakeReason = keyof typeof WAKE_REASONS
const WakeReason = z.enum(Object.keys(WAKE_REASONS) as WakeReason[])

export const WakeDecision = z.object({
  id: Id,
  chat_id: Id,
  /** The chat's. */
  title: z.string(),
  agent: z.string().nullable(),
  outcome: z.enum(['sent', 'skipped', 'coalesced', 'rate_limited', 'failed']),
  reason: WakeReason,
  detail: z.string().nullable(),
  task_id: Id.nullable(),
  decided_at: Timestamp,
})
export type WakeDecision = z.infer<typeof WakeDecision>

/** The `agent` of the workspace's `HEARTBEAT.md`, which is for the agents that have none of their own. */
export const ANY_AGENT = '*'

/** What a `HEARTBEAT.md` comes to under the settings. One with a `problem` is not enabled. */
export const HeartbeatInfo = z.object({
  agent: z.string(),
  file: z.string(),
  enabled: z.boolean(),
  interval_ms: z.number(),
  active_hours: z.array(z.string()),
  quiet_windows: z.array(z.string()),
  notices: z.array(z.string()),
  problem: z.string().nullable(),
})
export type HeartbeatInfo = z.infer<typeof HeartbeatInfo>

export function heartbeatOf<File extends HeartbeatInfo>(heartbeats: File[], agent: string | null): File | undefined {
  return (
    heartbeats.find((each) => isSameAgent(each.agent, agent)) ?? heartbeats.find((each) => each.agent === ANY_AGENT)
  )
}

export function describeInterval(ms: number): string {
  return ms % HOUR_MS === 0 ? `${ms / HOUR_MS} h` : `${Number((ms / MINUTE_MS).toFixed(2))} min`
}

export function describeWakeRules({ interval_ms, active_hours, quiet_windows }: HeartbeatInfo): string {
  const hours = Object.entries({ active: active_hours, quiet: quiet_windows }).flatMap(([kind, windows]) =>
    windows.length > 0 ? `${kind} ${windows.join(', ')}` : [],
  )
  return [`after ${describeInterval(interval_ms)} idle`, ...hours].join(' · ')
}

/** Of the session that a wake would go to: that of the chat's latest agent. */
export const SessionHealth = z.object({
  chat_id: Id,
  title: z.string(),
  agent: z.string().nullable(),
  state: AgentSessionStatus.nullable(),
  last_active_at: Timestamp.nullable(),
  /** Why a wake that was due now would not be sent. */
  ineligible: WakeReason.nullable(),
  next_wake_at: Timestamp.nullable(),
})
export type SessionHealth = z.infer<typeof SessionHealth>

/** `digest` is null while there is no such file. */
export const HeartbeatFile = z.object({
  agent: z.string(),
  file: z.string(),
  text: z.string(),
  digest: z.string().nullable(),
})
export type HeartbeatFile = z.infer<typeof HeartbeatFile>

export const HeartbeatVersion = z.object({
  id: Id,
  text: z.string(),
  /** Null for what was written outside Tenuto, and kept when it was replaced. */
  saved_by: z.string().nullable(),
  created_at: Timestamp,
})
export type HeartbeatVersion = z.infer<typeof HeartbeatVersion>

const Digest = z.string().max(200).nullable()

export const wakeRoutes = defineRoutes({
  getWakeStatus: {
    method: 'GET',
    path: '/api/wakes/status',
    needs: 'read project',
    summary: "Read each agent's heartbeat file, and the health of its recent sessions",
    output: z.object({ heartbeats: z.array(HeartbeatInfo), sessions: z.array(SessionHealth) }),
  },
  getHeartbeat: {
    method: 'GET',
    path: '/api/heartbeats/:agent',
    needs: 'admin',
    summary: "Read an agent's heartbeat file; that of `*` is the workspace's",
    output: HeartbeatFile,
  },
  saveHeartbeat: {
    method: 'PATCH',
    path: '/api/heartbeats/:agent',
    needs: 'admin',
    summary: 'Check and save a heartbeat file; `conflict` unless `digest` is that of the file as it is',
    input: z.object({ text: z.string().max(100_000), digest: Digest }),
    output: HeartbeatFile,
  },
  listHeartbeatVersions: {
    method: 'GET',
    path: '/api/heartbeats/:agent/versions',
    needs: 'admin',
    summary: 'List the versions of a heartbeat file, the latest first',
    input: PageQuery,
    output: pageOf(HeartbeatVersion),
  },
  rollBackHeartbeat: {
    method: 'POST',
    path: '/api/heartbeats/:agent/rollback',
    needs: 'admin',
    summary: 'Save an earlier version of a heartbeat file again, if the file is still at `digest`',
    input: z.object({ version_id: Id, digest: Digest }),
    output: HeartbeatFile,
  },
  listWakes: {
    method: 'GET',
    path: '/api/wakes',
    needs: 'read project',
    summary: 'List decisions to wake or not, the latest first',
    input: PageQuery.extend({ chat_id: Id.optional() }),
    output: pageOf(WakeDecision),
  },
  getSessionHealth: {
    method: 'GET',
    path: '/api/chats/:id/health',
    needs: 'read chat',
    summary: "Read whether a chat's agent can be woken, without asking a model",
    output: SessionHealth,
  },
  wakeChat: {
    method: 'POST',
    path: '/api/chats/:id/wake',
    needs: 'write chat',
    summary: "Wake a chat's agent now if it is idle, and give the decision",
    output: WakeDecision,
  },
})
