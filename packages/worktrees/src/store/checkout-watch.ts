import { type FSWatcher, readdirSync, statSync, watch } from 'node:fs'
import path from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { ifPresentNow, isOnLocalDisk } from '../files/disk.ts'
import { splitRecords } from '../files/file-names.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Repo } from '../git/repo.ts'
import { type Fingerprinted, gitOnCheckout, isCurrent } from './fingerprint.ts'
import type { Store } from './store.ts'

/** The kernel's limit on watches is shared with the user's editor. */
const MOST_FOLDERS = 4000
const NOT_IN_SNAPSHOTS = ['objects', 'logs', 'lfs', 'modules', 'worktrees']

/**
 * Knows, with no look at the files, that a checkout is still as a snapshot has it. It ends at the first event of any
 * kind. Only Linux queues an event before the write returns, so there is none elsewhere.
 */
export class CheckoutWatch {
  #watchers: FSWatcher[] | null = []
  readonly #identity: string

  private constructor(
    private readonly root: string,
    private readonly fingerprint: string,
  ) {
    this.#identity = identityOf(root)
  }

  /** Null if the snapshot is out of date, or the checkout cannot be watched whole. */
  static async open(store: Store, checkout: Checkout, snapshot: Fingerprinted): Promise<CheckoutWatch | null> {
    const [repo] = checkout.repos
    if (process.platform !== 'linux' || !repo || !snapshot.fingerprint) return null
    const opened = new CheckoutWatch(checkout.root, snapshot.fingerprint)
    try {
      // Watched first and compared second, so that no change falls between the two.
      if ((await opened.#watchAll(store, repo)) && (await isCurrent(store, checkout, snapshot))) return opened
    } catch (error) {
      opened.close()
      // A folder has gone or cannot be read, or the watches have run out.
      if ((error as NodeJS.ErrnoException).syscall) return null
      throw error
    }
    opened.close()
    return null
  }

  async vouchesFor({ root }: Checkout, { fingerprint }: Fingerprinted): Promise<boolean> {
    // Events that are queued are read in the event loop's next round.
    await nextTurn()
    await nextTurn()
    const isSame = root === this.root && fingerprint === this.fingerprint && identityOf(root) === this.#identity
    return isSame && this.#watchers !== null
  }

  close(): void {
    for (const watcher of this.#watchers ?? []) watcher.close()
    this.#watchers = null
  }

  async #watchAll(store: Store, repo: Repo): Promise<boolean> {
    const gitFolders = [repo.gitFolder, repo.commonFolder]
    const skipped = new Set([
      ...(await ignoredFolders(store, repo)),
      ...gitFolders.flatMap((folder) => NOT_IN_SNAPSHOTS.map((name) => path.join(folder, name))),
    ])
    const folders = new Set([repo.root, ...gitFolders])
    for (const folder of folders) {
      if (!this.#watchers || !isOnLocalDisk(folder) || folders.size > MOST_FOLDERS) return false
      const end = (): void => this.close()
      this.#watchers.push(watch(folder, { persistent: false }, end).on('error', end))
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const inner = entry.isDirectory() && path.join(folder, entry.name)
        if (inner && !skipped.has(inner)) folders.add(inner)
      }
      await nextTurn()
    }
    return true
  }
}

/** Those that a pattern excludes whole, and that hold no tracked file. */
async function ignoredFolders(store: Store, repo: Repo): Promise<string[]> {
  const args = ['status', '--porcelain', '-z', '--no-renames', '--ignore-submodules', '--ignored=matching', '-uall']
  const records = splitRecords(await gitOnCheckout(store, repo).bytes(args))
  return records.flatMap((record) => (/^!! .*\/$/s.test(record) ? path.join(repo.root, record.slice(3, -1)) : []))
}

/** A folder above it can be renamed with no event. */
function identityOf(folder: string): string {
  const stat = ifPresentNow(() => statSync(folder, { bigint: true }))
  return `${stat?.dev} ${stat?.ino}`
}
