import type { Steering } from '@tenuto/agents'

/** A running task's side of the steers in its chat's queue. */
export class TurnSteering implements Steering {
  isWanted = false
  readonly #listeners = new Set<() => void>()

  set(isWanted: boolean): void {
    const isNew = isWanted && !this.isWanted
    this.isWanted = isWanted
    if (isNew) for (const listener of this.#listeners) listener()
  }

  onWanted(listener: () => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }
}
