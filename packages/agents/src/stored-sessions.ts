import { foldReply, type NativeSession, type Part } from '@tenuto/contracts'
import { cleanText, OutputCleaner } from './clean-output.ts'
import type { AgentEvent } from './session.ts'

const LONGEST_MESSAGE = 250_000

export interface PastMessage {
  role: 'user' | 'assistant'
  parts: Part[]
  /** Null if the agent does not say. */
  at: Date | null
}

export interface ListedSession extends NativeSession {
  /** The folder that it was begun in. */
  cwd: string
}

/** The sessions that an agent keeps of one checkout. Nothing here changes them. */
export interface SessionStore {
  list(): Promise<ListedSession[]>
  read(session: ListedSession): Promise<PastMessage[]>
}

/** Gathers a past session into messages, within the bounds of a live turn. */
export class Transcript {
  readonly #messages: PastMessage[] = []
  #cleaner = new OutputCleaner()

  /** With `goesOn`, the words belong to the user's message before, if that is the last. */
  addUser(words: string, at: Date | null, goesOn = false): void {
    const last = this.#messages.at(-1)
    const [earlier] = goesOn && last?.role === 'user' ? (this.#messages.pop()?.parts ?? []) : []
    this.#endReply()
    const text = cleanText((earlier?.type === 'text' ? earlier.text : '') + words, LONGEST_MESSAGE)
    if (text.trim()) this.#messages.push({ role: 'user', parts: [{ type: 'text', text }], at })
  }

  addToReply(event: AgentEvent, at: Date | null): void {
    if (this.#messages.at(-1)?.role !== 'assistant') this.#messages.push({ role: 'assistant', parts: [], at })
    this.#fold(this.#cleaner.clean(event))
  }

  finish(): PastMessage[] {
    this.#endReply()
    return this.#messages.filter(({ parts }) => parts.length > 0)
  }

  #endReply(): void {
    const reply = this.#messages.at(-1)
    if (reply?.role !== 'assistant') return
    this.#fold(this.#cleaner.flush())
    this.#cleaner = new OutputCleaner()
    const isOpen = (status: string): boolean => status === 'pending' || status === 'running'
    reply.parts = reply.parts.map((part) =>
      part.type === 'tool' && isOpen(part.status) ? { ...part, status: 'failed' } : part,
    )
  }

  #fold(events: AgentEvent[]): void {
    const reply = this.#messages.at(-1)
    if (reply) reply.parts = events.reduce(foldReply, reply.parts)
  }
}
