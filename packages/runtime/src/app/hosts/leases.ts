import { type Boss, endStalledTransactions } from '@tenuto/db'
import { PRESENCE_QUEUE, TICK_MS } from './protocol.ts'

export const LEASE_MS = 10_000
/** Looks that are further apart than this had a sleep or an outage between them. */
const LONGEST_GAP_MS = 3 * TICK_MS

interface Beat {
  id: string
  beat: string | null
}

/**
 * Ends the leases of workers whose heartbeats have stopped. It counts only the time in which it has itself been awake
 * and had the database, and no clock's reading: a worker that could not have been heard has missed nothing.
 */
export class Leases {
  /** By job: its last heartbeat, and for how long that has been seen. */
  #seen = new Map<string, { beat: string | null; silentMs: number }>()
  /** Null after a look that failed. */
  #lookedAt: number | null = performance.now()

  constructor(private readonly boss: Boss) {}

  /** To be called every tick or more often. Gives whether it ended any. */
  async expire(): Promise<boolean> {
    const { sql } = this.boss
    const silent = await this.#findSilent()
    await endStalledTransactions(sql)
    for (const { id, beat } of silent) {
      await sql`delete from pgboss.job
        where name = ${PRESENCE_QUEUE} and id = ${id} and heartbeat_on::text is not distinct from ${beat}::text`
    }
    return silent.length > 0
  }

  async #findSilent(): Promise<Beat[]> {
    const since = this.#lookedAt
    this.#lookedAt = null
    const beats = await this.boss.sql<Beat[]>`
      select id, heartbeat_on::text as beat from pgboss.job where name = ${PRESENCE_QUEUE} and state = 'active'`
    this.#lookedAt = performance.now()
    const gap = since === null ? Number.POSITIVE_INFINITY : this.#lookedAt - since
    const silenceOf = ({ id, beat }: Beat): number => {
      // After an outage, a worker gets a second lease's time to connect again.
      if (gap > LONGEST_GAP_MS && this.#seen.size > 0) return -LEASE_MS
      const last = this.#seen.get(id)
      return last?.beat === beat ? last.silentMs + gap : 0
    }
    this.#seen = new Map(beats.map((each) => [each.id, { beat: each.beat, silentMs: silenceOf(each) }]))
    // A heartbeat is first seen up to a tick after it was sent.
    return beats.filter(({ id }) => (this.#seen.get(id)?.silentMs ?? 0) >= LEASE_MS - TICK_MS)
  }
}
