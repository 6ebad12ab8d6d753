import type { ProviderMetadata } from 'ai'
import type { PromptAttachment } from '../session.ts'

/** A tool call together with its result, so that no request can hold one without the other. */
export interface SettledCall {
  id: string
  name: string
  input: unknown
  output: string
  failed: boolean
}

/** The text and the calls themselves are in the transcript. `options` are what the SDK reported with each. */
export type ReplayPart = { options?: ProviderMetadata } & (
  | { type: 'reasoning'; text: string }
  | { type: 'text' }
  | { type: 'call'; id: string }
)

/** What a provider attached to one step and wants back with it. It is stored, and goes only to the model that made it. */
export interface Replay {
  id: string
  /** `provider/model`. */
  model: string
  /** What its reasoning takes of the window. */
  tokens: number
  /** In the order in which they came. */
  parts: ReplayPart[]
  /** Of the message as a whole. */
  options?: ProviderMetadata
  /** Reasoning that came as the start of the text. */
  lead?: string
}

export type ContextMessage =
  | { role: 'user'; text: string; images: PromptAttachment[] }
  | { role: 'assistant'; text: string; calls: SettledCall[]; replay?: Replay }

export interface SummaryRequest {
  source: string
  /** The most that the summary may take. */
  tokens: number
  /** A first try was too long, or failed. */
  aggressive: boolean
}

/** The room that a request has for the chat, in tokens as `tokensOf` counts them, and the means to make more. */
export interface Room {
  /** Past this, older messages are summarised. */
  comfortable: number
  /** Never passed. */
  most: number
  /** The longest source that `summarise` takes. */
  longestSource: number
  summarise(request: SummaryRequest): Promise<string>
  signal: AbortSignal
}

/** The chat as the built-in agent reads it: earlier turns, this turn's message, and all that it has emitted since. */
export interface History {
  /** The share of the window at which older messages are to be summarised. */
  readonly threshold: number
  /** Compacts if it must. */
  assemble(room: Room): Promise<ContextMessage[]>
  /** Stores it with the step that was emitted last. */
  keep(replay: Replay): Promise<void>
  /** Compacts now. False if there was nothing to summarise. */
  compact(room: Room): Promise<boolean>
}
