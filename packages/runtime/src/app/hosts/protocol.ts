import type { AgentProfile } from '@tenuto/agents'
import { HookEventName, type ProjectSettings, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { StoreRules } from '@tenuto/worktrees'
import { z } from 'zod'
import type { Statement } from '../../base/ensure.ts'
import type { Bundle } from '../../store/bundles.ts'
import { type ChatRow, loadChat } from '../../store/chat-row.ts'
import type { Hooked } from '../../store/hooks.ts'

/** A worker is up for as long as it keeps one job of this queue active, with heartbeats. */
export const PRESENCE_QUEUE = 'presence'
/** How often hosts look at the database unasked, which is also a worker's heartbeat. */
export const TICK_MS = 2000

/** A worker names each chat that it has written to, or none when its own row has changed. The tick covers a lost one. */
export const FRONT_CHANNEL = 'front_wanted'
/** Wakes workers for a chat on offer, an answer, or a hold that was taken back. */
export const WORKERS_CHANNEL = 'workers_wanted'

/** A chat waits for a worker as a job in the queue of its next task's agent, or else of that agent's base. */
export function offerQueue(agent: string): string {
  return `offers/${sha256(agent, 16)}`
}

export interface ChatOffer {
  chat: string
  agent: string
  /** It has no task, and is wanted for a terminal. */
  is_idle?: boolean
}

export function wakeWorkers(sql: Sql): Statement {
  return sql`select pg_notify(${WORKERS_CHANNEL}, '')`
}

/** The front's endpoints for workers. They change with the schema, so they are not part of the public API. */
export const HOST_PATHS = {
  brief: '/api/hosts/brief',
  preamble: '/api/hosts/preamble',
  hook: '/api/hosts/hook',
  bundle: '/api/hosts/bundle',
  fetch: '/api/hosts/fetch',
  push: '/api/hosts/push',
  collect: '/api/hosts/collect',
  link: '/api/hosts/link',
} as const

const ObjectId = z.string().regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/)

/** Proves that a worker holds a chat. */
export const Hold = z.object({ chat: z.string(), fence: z.coerce.number<number>().int() })
export type Hold = z.infer<typeof Hold>

export async function heldChat(sql: Sql, { chat: chatId, fence }: Hold): Promise<ChatRow> {
  const chat = await loadChat(sql, chatId)
  if (chat.holder !== null && chat.fence === fence) return chat
  throw new TenutoError('invalid_state', 'This worker no longer holds that chat.')
}

/** There is no task for a person's own work in the worktree. */
export const BriefRequest = Hold.extend({ task: z.string().nullable(), needs_copies: z.boolean() })
export type BriefRequest = z.infer<typeof BriefRequest>

export const BundleRequest = Hold.extend({ task: z.string(), folder: z.string() })
export type BundleRequest = z.infer<typeof BundleRequest>

export const PreambleRequest = Hold.extend({
  task: z.string(),
  native_id: z.string(),
  is_new: z.boolean(),
  is_stored: z.boolean(),
})
export type PreambleRequest = z.infer<typeof PreambleRequest>

export const HookRequest = Hold.extend({ event: HookEventName, payload: z.looseObject({ project_id: z.string() }) })
export type HookRequest = z.infer<typeof HookRequest>

/** These events need no hold, because a session ends after its chat's hold has. */
export const SESSION_ENDS: HookEventName[] = ['agent.crashed', 'agent.stopped', 'session.stop']

export const FetchRequest = Hold.extend({ wanted: z.array(ObjectId).min(1), known: z.array(ObjectId) })
export type FetchRequest = z.infer<typeof FetchRequest>

/** In the query; the body is a pack. */
export const PushRequest = Hold.extend({ name: z.string().regex(/^[\w-]+$/), commit: ObjectId })
export type PushRequest = z.infer<typeof PushRequest>

/** What a worker needs for a task and cannot read from the database. */
export interface Briefing {
  settings: ProjectSettings
  /** The front's definition of the task's agent, if a file has one. */
  profile?: AgentProfile
  /** Those of the task's agent, with their folders at the front. */
  bundles: Bundle[]
  /** The front's memory provider is the sliding window. */
  slides: boolean
  rules: StoreRules
  /** The events to send to the front. */
  hooked: Hooked[]
  /** The variables in which the front has its forges' tokens. A worker may have been started with the same. */
  withheld: string[]
  /** The ignored files that a new worktree gets, in base64. The data of a symlink is its target. */
  copies: { path: string; mode: number; data: string }[]
  /** What the chat's last worktree held beside its checkpoint, and the objects that this needs. */
  extras?: { commit: string; needs: string[] }
  /** For a read-only task: the commit to read, and the one that its git shows as HEAD. */
  snapshot: { commit: string; head: string } | null
}
