/** Runs work for one key in order, and different keys side by side. An idle key takes no room. */
export class KeyedQueue {
  readonly #tails = new Map<string, Promise<void>>()

  run<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const result = (this.#tails.get(key) ?? Promise.resolve()).then(work)
    const forget = (): void => {
      if (this.#tails.get(key) === tail) this.#tails.delete(key)
    }
    const tail: Promise<void> = result.then(forget, forget)
    this.#tails.set(key, tail)
    return result
  }
}
