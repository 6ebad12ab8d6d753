import { abortable, deferred } from '../abortable.ts'

/** Lets at most `size` turns run at once, in order of arrival. */
export class TurnLimit {
  #free: number
  readonly #waiting = new Set<() => void>()

  constructor(size: number) {
    this.#free = size
  }

  /** Each entry that resolves needs one `leave`. */
  async enter(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted()
    if (this.#free > 0) {
      this.#free--
      return
    }
    const place = deferred()
    this.#waiting.add(place.resolve)
    try {
      await abortable(place.promise, signal)
    } catch (error) {
      const wasAdmitted = !this.#waiting.delete(place.resolve)
      if (wasAdmitted) this.leave()
      throw error
    }
  }

  /** For a turn that left while it waited, and cannot be paused. Those that follow wait the longer. */
  reenter(): void {
    this.#free--
  }

  leave(): void {
    const [next] = this.#waiting
    if (!next || this.#free < 0) {
      this.#free++
      return
    }
    this.#waiting.delete(next)
    next()
  }
}
