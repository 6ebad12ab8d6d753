import { EventEmitter, once } from 'node:events'
import { within } from '@tenuto/contracts'

/** How long new work stands back for a prune that is itself waiting. */
const YIELD_MS = 2000

interface Lock {
  /** One entry for each piece of work, naming whom it is for. */
  users: string[]
  waiting: number
  isPruning: boolean
  /** How many calls refer to it. */
  references: number
  changes: EventEmitter
}

/** Keeps a prune apart from work that has written objects to a store and not pinned them yet. */
export class StoreLocks {
  readonly #locks = new Map<string, Lock>()

  /** Any number run side by side, and one may run inside another. */
  share<Result>(projectId: string, user: string, work: () => Promise<Result>): Promise<Result> {
    return this.#with(projectId, async (lock) => {
      if (lock.waiting > 0 && !lock.users.includes(user)) {
        const noneWaits = until(lock, () => lock.waiting === 0)
        await within(YIELD_MS, noneWaits)
      }
      while (lock.isPruning) await once(lock.changes, 'change')
      lock.users.push(user)
      try {
        return await work()
      } finally {
        lock.users.splice(lock.users.indexOf(user), 1)
      }
    })
  }

  /** Must not be called from shared work. */
  alone<Result>(projectId: string, work: () => Promise<Result>): Promise<Result> {
    return this.#with(projectId, async (lock) => {
      lock.waiting++
      while (lock.isPruning || lock.users.length > 0) await once(lock.changes, 'change')
      lock.waiting--
      lock.isPruning = true
      try {
        return await work()
      } finally {
        lock.isPruning = false
      }
    })
  }

  async #with<Result>(projectId: string, work: (lock: Lock) => Promise<Result>): Promise<Result> {
    const lock = this.#locks.get(projectId) ?? newLock()
    this.#locks.set(projectId, lock)
    lock.references++
    try {
      return await work(lock)
    } finally {
      if (--lock.references === 0) this.#locks.delete(projectId)
      lock.changes.emit('change')
    }
  }
}

function newLock(): Lock {
  return { users: [], waiting: 0, isPruning: false, references: 0, changes: new EventEmitter().setMaxListeners(0) }
}

async function until(lock: Lock, holds: () => boolean): Promise<void> {
  while (!holds()) await once(lock.changes, 'change')
}
