import type { Reader } from '../readers.ts'
import type { Audience } from '../recall/visibility.ts'
import type { Signal } from '../search/signals.ts'

/** Where the built-in layers stand. A lower slot comes earlier in the prompt, and has first call on spare tokens. */
export const SLOTS = { identity: 100, profile: 200, essentials: 300, index: 400, relevant: 500 } as const

/** A session's start is slow anyway, and what its layers miss is not sent later. */
export const SESSION_TIMEOUT_MS = 2000

export interface LayerContext extends Audience, Reader {
  projectId: string
  projectPath?: string
  chatId: string
  /** On whose behalf the turn runs. */
  userId?: string
  agent: string
  /** The user's message. */
  text: string
  isNewSession: boolean
  /** No person is in the chat, as in a flow's step. It gets only what the user wrote for every session. */
  unattended?: boolean
  /** The message is what the user chose of a run's report, so reports would bring back what they left out. */
  isFromFlow?: boolean
  now: Date
}

export interface LayerItem {
  source: string
  id: string
  /** A session is given each `source`, `id` and `version` once. */
  version: string
  /** What the agent reads. */
  text: string
  /** For the trace, which outlives the text, so it must not quote it. */
  why: string
  score?: number
  /** The chat that its words are from, and go with, where `signal` does not say. */
  chatId?: string | null
  /** Recorded if the item is sent. */
  signal?: Signal
}

/** One part of what memory puts ahead of a prompt. */
export interface Layer {
  name: string
  slot: number
  /** A `session` layer is asked once, when an agent session starts. A `turn` layer is asked for every message. */
  scope: 'session' | 'turn'
  /** The most that it may add. When the layers want more than the total, they share it in these proportions. */
  tokens: number
  /** After this it is skipped. */
  timeoutMs: number
  heading: string
  /** The user wrote it for agents to follow. It stands ahead of recalled data, and outside that data's total. */
  authored?: boolean
  /** It gives nothing personal when the context is `inGroup`. Without this, it is not asked then. */
  forGroups?: boolean
  /** Best first: what does not fit is left out, and counted. */
  gather(context: LayerContext): Promise<LayerItem[]>
}
