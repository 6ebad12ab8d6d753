import { EventEmitter, once } from 'node:events'

/** Lets a bounded number of callers work at once, in the order in which they asked. */
export class Slots {
  readonly #line: symbol[] = []
  readonly #changes = new EventEmitter().setMaxListeners(0)

  constructor(private readonly limit: () => number) {}

  get isIdle(): boolean {
    return this.#line.length === 0
  }

  async hold<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const place = Symbol()
    this.#line.push(place)
    try {
      while (this.#line.indexOf(place) >= this.limit()) await once(this.#changes, 'left', { signal })
      signal.throwIfAborted()
      return await work()
    } finally {
      this.#line.splice(this.#line.indexOf(place), 1)
      this.#changes.emit('left')
    }
  }
}
