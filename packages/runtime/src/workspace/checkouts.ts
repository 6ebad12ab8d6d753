import path from 'node:path'
import { messageOf, TenutoError, within } from '@tenuto/contracts'
import {
  type Checkout,
  CheckoutWatch,
  type Fingerprinted,
  hasErrno,
  isCurrent,
  Journal,
  locateCheckout,
  namePaths,
  openCheckout,
  type WriteRequest,
} from '@tenuto/worktrees'
import { LRUCache } from 'lru-cache'
import { newId } from '../base/ids.ts'
import { KeyedQueue } from '../base/keyed-queue.ts'
import type { ProjectRow } from '../store/project-row.ts'
import type { Workspace } from './task-worktrees.ts'

type Dependencies = Pick<Workspace, 'sql' | 'logger' | 'layout'>

const MOST_WATCHED = 3
/** Some disks take many seconds to delete the copies of a large apply. */
const STOP_WAIT_MS = 1000

/** The way to a project's checkout. One user at a time, so that nobody sees or joins half of a write. */
export class Checkouts {
  readonly #queue = new KeyedQueue()
  /** Of the copies in settled journals, which nobody waits for. What a stop leaves goes at the next start. */
  #removals = Promise.resolve()
  readonly #watches = new LRUCache<string, CheckoutWatch>({ max: MOST_WATCHED, dispose: (watch) => watch.close() })

  constructor(private readonly deps: Dependencies) {}

  use<Result>(project: ProjectRow, work: (checkout: Checkout) => Promise<Result>): Promise<Result> {
    return this.#queue.run(project.id, async () => {
      const checkout = openCheckout(project)
      await this.deps.layout.hideFrom(checkout)
      await this.#settle(project)
      return work(checkout)
    })
  }

  /** Has `isCurrent` answer at once for this snapshot, for as long as nothing happens in the checkout. False if it cannot. */
  async watch(project: ProjectRow, snapshot: Fingerprinted): Promise<boolean> {
    const checkout = locateCheckout(project)
    if (!checkout) return false
    if (await this.#watches.get(project.id)?.vouchesFor(checkout, snapshot)) return true
    const watch = await CheckoutWatch.open(this.deps.layout.store(project.id), checkout, snapshot)
    if (watch) this.#watches.set(project.id, watch)
    return watch !== null
  }

  async isCurrent(projectId: string, checkout: Checkout, snapshot: Fingerprinted): Promise<boolean> {
    if (await this.#watches.get(projectId)?.vouchesFor(checkout, snapshot)) return true
    return isCurrent(this.deps.layout.store(projectId), checkout, snapshot)
  }

  async stop(): Promise<void> {
    this.#watches.clear()
    await within(STOP_WAIT_MS, this.#removals)
  }

  /** What `work` writes stays only if it also commits a row of `applies` that names the journal. */
  write<Result>(project: ProjectRow, work: (request: WriteRequest) => Promise<Result>): Promise<Result> {
    return this.use(project, async (checkout) => {
      const store = this.deps.layout.store(project.id)
      try {
        const result = await work({ store, checkout, journal: new Journal(store, checkout.root, newId()) })
        await this.recover(project)
        return result
      } catch (error) {
        throw mentionLeftFiles(explainFileError(error), await this.recover(project))
      }
    })
  }

  /**
   * Settles the journals that are open, and gives the files that a roll-back had to leave as the user saved them. A
   * journal that cannot be settled now is tried again before the checkout's next use.
   */
  async recover(project: ProjectRow): Promise<string[]> {
    try {
      return locateCheckout(project) ? await this.#settle(project) : []
    } catch (err) {
      this.deps.logger.error({ err, project: project.path }, 'could not settle an unfinished apply')
      return []
    }
  }

  async #settle(project: ProjectRow): Promise<string[]> {
    const { sql, logger, layout } = this.deps
    let edited: string[] = []
    for (const journal of await Journal.list(layout.store(project.id), project.path)) {
      const committed = await sql`select from applies where id = ${journal.id} or undo_id = ${journal.id}`
      if (committed.length === 0) edited = edited.concat(await journal.rollBack())
      await journal.dropPlans()
      this.#removals = this.#removals
        .then(() => journal.close())
        .catch((err: unknown) => logger.warn({ err, project: project.path }, 'could not remove a settled journal'))
    }
    if (edited.length > 0) logger.warn({ edited }, 'files edited since an unfinished apply were left as they are')
    return edited
  }
}

function mentionLeftFiles(error: unknown, left: string[]): unknown {
  if (left.length === 0 || !(error instanceof TenutoError)) return error
  const message = `${error.message} What you saved meanwhile is left as you saved it, and may hold a part of the change: ${namePaths(left)}.`
  return new TenutoError(error.code, message, { cause: error, details: { ...error.details, left } })
}

function explainFileError(cause: unknown): unknown {
  const full = hasErrno(cause, 'ENOSPC', 'EDQUOT')
  if (!full && !hasErrno(cause, 'EACCES', 'EPERM', 'EROFS', 'ENAMETOOLONG', 'EINVAL', 'EILSEQ')) return cause
  const advice = full ? 'Free some disk space' : 'Make it writable, or leave that file out,'
  // A copy or a rename names temporary files, so only the folder tells the user anything.
  const { code, dest } = cause as NodeJS.ErrnoException & { dest?: string }
  const reason = dest ? `in ${path.dirname(dest)} (${code})` : `(${messageOf(cause)})`
  const message = `Nothing was changed, because a file could not be written ${reason}. ${advice} and try again.`
  return new TenutoError(full ? 'disk_full' : 'invalid_state', message, { cause })
}
