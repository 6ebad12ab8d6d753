import { setTimeout as sleep } from 'node:timers/promises'
import type { Limits, Place } from '@tenuto/channels'
import { LRUCache } from 'lru-cache'

/** Keeps one bot within its platform's rates: a leaky bucket for each place, and a gap between any two calls. */
export class Pace {
  /** When each place's bucket is empty again. A thread shares its group's. */
  readonly #emptyAt = new LRUCache<string, number>({ max: 10_000 })
  #nextAt = 0

  /** `interval` is the user's own, in place of the platform's for a place. */
  constructor(private readonly interval: number | undefined) {}

  /** The milliseconds until a call to this place is allowed. */
  wait(place: Place, pace: Limits['pace']): number {
    const room = this.interval === undefined ? (pace.burst - 1) * this.#gap(place, pace) : 0
    return Math.max(0, Math.max((this.#emptyAt.get(place.id) ?? 0) - room, this.#nextAt) - performance.now())
  }

  /** Waits until a call is allowed, and counts it. */
  async take(place: Place, pace: Limits['pace'], signal: AbortSignal): Promise<void> {
    for (let ms = this.wait(place, pace); ms > 0; ms = this.wait(place, pace)) await sleep(ms, null, { signal })
    const now = performance.now()
    this.#emptyAt.set(place.id, Math.max(this.#emptyAt.get(place.id) ?? 0, now) + this.#gap(place, pace))
    this.#nextAt = now + pace.overallMs
  }

  /** The platform has asked for a pause. It seldom says of what, so all calls wait. */
  hold(ms: number): void {
    this.#nextAt = Math.max(this.#nextAt, performance.now() + ms)
  }

  #gap({ isGroup }: Place, pace: Limits['pace']): number {
    return this.interval ?? (isGroup ? pace.groupMs : pace.directMs)
  }
}
