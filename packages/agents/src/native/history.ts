import type { PromptAttachment } from '../session.ts'

/** A tool call together with its result, so that no request can hold one without the other. */
export interface SettledCall {
  id: string
  name: string
  input: unknown
  output: string
  failed: boolean
}

export type ContextMessage =
  { role: 'user'; text: string; images: PromptAttachment[] } | { role: 'assistant'; text: string; calls: SettledCall[] }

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
  /** Compacts now. False if there was nothing to summarise. */
  compact(room: Room): Promise<boolean>
}
