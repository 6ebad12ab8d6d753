import { abortable, deferred } from '../abortable.ts'

/** Lets at most `size` turns run at once, in order of arrival. */
export class TurnLimit {
  readonly name: string
  #free: number
  readonly #waiting = new Set<() => void>()

  constructor(name: string, size: number) {
    this.name = name
    this.#free = size
  }

  get isFull(): boolean {
    return this.#free <= 0
  }

  /** Each entry that resolves needs one `leave`. */
  async enter(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted()
    if (!this.isFull) {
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
