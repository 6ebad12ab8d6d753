import { abortable, deferred } from '../abortable.ts'

/** Lets at most `size` turns run at once, in order of arrival. */
export class TurnLimit {
  readonly #waiting = new Set<() => void>()
  #running = 0

  constructor(
    readonly name: string,
    private readonly size: () => number,
  ) {}

  get isFull(): boolean {
    return this.#running >= this.size()
  }

  /** Each entry that resolves needs one `leave`. */
  async enter(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted()
    const place = deferred()
    this.#waiting.add(place.resolve)
    this.#admit()
    // An edit of the settings may raise the size meanwhile.
    const recheck = setInterval(() => this.#admit(), 1000)
    try {
      await abortable(place.promise, signal)
    } catch (error) {
      const wasAdmitted = !this.#waiting.delete(place.resolve)
      if (wasAdmitted) this.leave()
      throw error
    } finally {
      clearInterval(recheck)
    }
  }

  /** For a turn that left while it waited, and cannot be paused. Those that follow wait the longer. */
  reenter(): void {
    this.#running++
  }

  leave(): void {
    this.#running--
    this.#admit()
  }

  #admit(): void {
    for (const next of this.#waiting) {
      if (this.isFull) return
      this.#running++
      this.#waiting.delete(next)
      next()
    }
  }
}
