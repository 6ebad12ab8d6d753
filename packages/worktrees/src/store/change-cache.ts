import type { Entry } from './store.ts'

const MOST_CHANGES = 6000

/** One file's change. `before` is null for an addition and `after` for a deletion; in a rename their paths differ. */
export interface Change {
  path: string
  before: Entry | null
  after: Entry | null
}

/** The latest lists of changes, within one bound for all the stores that share it. */
export class ChangeCache {
  /** The oldest first. */
  readonly #lists = new Map<string, Change[]>()
  #weight = 0

  get(key: string): Change[] | undefined {
    return this.#lists.get(key)?.slice()
  }

  add(key: string, changes: Change[]): void {
    if (this.#lists.has(key) || weightOf(changes) > MOST_CHANGES) return
    this.#lists.set(key, changes.slice())
    this.#weight += weightOf(changes)
    for (const [oldest, list] of this.#lists) {
      if (this.#weight <= MOST_CHANGES) break
      this.#lists.delete(oldest)
      this.#weight -= weightOf(list)
    }
  }
}

/** A key takes about as much memory as a few changes. */
function weightOf(changes: Change[]): number {
  return changes.length + 4
}
