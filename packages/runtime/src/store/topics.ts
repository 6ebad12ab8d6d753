/** Listeners by key. A key with no listener takes no room. */
export class Topics<Value> {
  readonly #listeners = new Map<string, Set<(value: Value) => void>>()

  /** Returns the function that ends the subscription. */
  subscribe(key: string, listener: (value: Value) => void): () => void {
    const listeners = this.#listeners.get(key) ?? new Set()
    this.#listeners.set(key, listeners.add(listener))
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.#listeners.delete(key)
    }
  }

  keys(): string[] {
    return [...this.#listeners.keys()]
  }

  publish(key: string, value: Value): void {
    for (const listener of this.#listeners.get(key) ?? []) listener(value)
  }
}
