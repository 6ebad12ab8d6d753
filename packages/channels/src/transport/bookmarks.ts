import { setTimeout as sleep } from 'node:timers/promises'
import type { Incoming, Link, Place, Setup } from '../adapter.ts'
import { ChannelError } from '../errors.ts'
import { Kept } from './kept.ts'

/** Each costs a request at every new connection. */
export const MOST_PLACES = 30
/** An older message is late: its writer no longer expects it to run. */
export const CATCH_UP_MS = 24 * 60 * 60 * 1000

export interface Bookmark {
  place: Place
  /** The id of the last message there that was stored. */
  after: string
}

/** In milliseconds since the epoch. With no end, it reaches the present. */
export interface Span {
  from: number
  until?: number
}

/** Where the bot was last spoken to, for a platform whose history must be read to learn what was missed. */
export class Bookmarks {
  readonly #kept: Kept<Bookmark[]>
  readonly #caughtUpAt: Kept<number>

  constructor(
    state: Setup['state'],
    private readonly link: Link,
  ) {
    this.#kept = new Kept(state, 'bookmarks')
    this.#caughtUpAt = new Kept(state, 'caughtUpAt')
  }

  async receive(incoming: Incoming, id: string): Promise<void> {
    await this.link.receive(incoming)
    if (!incoming.isAddressed) return
    const { place } = incoming
    const others = (this.#kept.read() ?? []).filter(
      (it) => it.place.id !== place.id || it.place.thread !== place.thread,
    )
    await this.#kept.write([...others, { place, after: id }].slice(-MOST_PLACES))
  }

  /** Hears all that `history` gives for each bookmark. It looks for late messages only after a long time away. */
  async catchUp<Message>(
    signal: AbortSignal,
    history: (bookmark: Bookmark, span: Span) => Promise<Message[]>,
    hear: (message: Message, isLate: boolean) => Promise<unknown>,
  ): Promise<void> {
    const bookmarks = this.#kept.read() ?? []
    if (bookmarks.length === 0) return
    const now = Date.now()
    const [from, until] = [this.#caughtUpAt.read() ?? 0, now - CATCH_UP_MS]
    const spans: Span[] = from < until ? [{ from, until }, { from: until }] : [{ from: until }]
    for (const span of spans) {
      const missed = await Promise.all(bookmarks.map((bookmark) => read(() => history(bookmark, span), signal)))
      for (const message of missed.flat()) await hear(message, span.until !== undefined)
    }
    await this.#caughtUpAt.write(now)
  }
}

/** A place that the bot may no longer read gives nothing. */
function read<Message>(history: () => Promise<Message[]>, signal: AbortSignal): Promise<Message[]> {
  return history().catch(async (error: unknown) => {
    if (!(error instanceof ChannelError)) throw error
    if (error.failure === 'refused' || error.failure === 'needs_message') return []
    if (error.failure !== 'rate_limited') throw error
    await sleep(error.retryAfterMs ?? 1000, null, { signal })
    return read(history, signal)
  })
}
