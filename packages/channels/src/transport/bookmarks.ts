import { setTimeout as sleep } from 'node:timers/promises'
import type { Incoming, Link, Place, Setup } from '../adapter.ts'
import { ChannelError } from '../errors.ts'
import { Kept } from './kept.ts'

/** Each costs a request at every new connection. */
export const MOST_PLACES = 30
/** An older message is left alone: its writer no longer expects it to run. */
export const CATCH_UP_MS = 24 * 60 * 60 * 1000

export interface Bookmark {
  place: Place
  /** The id of the last message there that was stored. */
  after: string
}

/** Where the bot was last spoken to, for a platform whose history must be read to learn what was missed. */
export class Bookmarks {
  readonly #kept: Kept<Bookmark[]>

  constructor(
    state: Setup['state'],
    private readonly link: Link,
  ) {
    this.#kept = new Kept(state, 'bookmarks')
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

  /** All that `history` gives for each bookmark. A place that the bot may no longer read gives nothing. */
  async missed<Message>(signal: AbortSignal, history: (bookmark: Bookmark) => Promise<Message[]>): Promise<Message[]> {
    const read = (bookmark: Bookmark): Promise<Message[]> =>
      history(bookmark).catch(async (error: unknown) => {
        if (!(error instanceof ChannelError)) throw error
        if (error.failure === 'refused' || error.failure === 'needs_message') return []
        if (error.failure !== 'rate_limited') throw error
        await sleep(error.retryAfterMs ?? 1000, null, { signal })
        return read(bookmark)
      })
    return (await Promise.all((this.#kept.read() ?? []).map(read))).flat()
  }
}
