import { existsSync, utimesSync, writeFileSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasErrno, ifPresentNow, inBatches, readSmallFile, replaceFile, statOf } from '../files/disk.ts'
import { onDisk } from '../files/file-names.ts'

/** When it was made, moved to another commit, given to a turn, opened, found suspect, and found after a crash. */
type Stamp = 'built' | 'moved' | 'turn' | 'opened' | 'suspect' | 'crash'

/** The daemon did not stop in order; or it did, and the machine may not have. */
type Suspicion = 'crash' | 'reboot'

/** What is known of a worktree without running git: the markers and times in a folder of its own, beside the store. */
export class WorktreeState {
  readonly path: string
  /** Holds the two commits of a move that has begun and not ended. */
  protected readonly moveMarker: string
  readonly #readyMarker: string

  constructor(
    folder: string,
    protected readonly stateFolder: string,
  ) {
    this.path = folder
    this.moveMarker = path.join(stateFolder, 'moving')
    this.#readyMarker = path.join(stateFolder, 'ready')
  }

  /** An empty folder does not count: it must not be read as the deletion of every file. */
  async exists(): Promise<boolean> {
    try {
      return Boolean(await statOf(path.join(this.path, '.git'))) || (await fs.readdir(this.path)).length > 0
    } catch (error) {
      if (hasErrno(error, 'ENOENT', 'ENOTDIR')) return false
      if (!hasErrno(error, 'EACCES')) throw error
      await fs.chmod(this.path, 0o700)
      return true
    }
  }

  hasOwnGit(): boolean {
    return existsSync(path.join(this.path, '.git/HEAD'))
  }

  /** What `markReady` was last given; null if the worktree is missing, new, suspect or halfway through a move. */
  readiness(): string | null {
    if (!this.hasOwnGit() || existsSync(this.moveMarker) || this.isSuspect()) return null
    const mark = readSmallFile(this.#readyMarker)
    // A power cut can leave it empty.
    return mark && !mark.includes('\0') ? mark : null
  }

  /** With null, the set-up runs again. */
  markReady(mark: string | null): Promise<void> {
    return mark === null ? fs.rm(this.#readyMarker, { force: true }) : replaceFile(this.#readyMarker, mark)
  }

  /** Has the files checked before their next use. It writes no data, and so works on a full disk. */
  async markSuspect(cause: Suspicion): Promise<void> {
    await fs.mkdir(this.stateFolder, { recursive: true })
    if (cause === 'crash') this.stamp('crash')
    this.stamp('suspect')
  }

  isSuspect(): boolean {
    return existsSync(path.join(this.stateFolder, 'suspect'))
  }

  protected async clearSuspicion(): Promise<void> {
    for (const name of ['suspect', 'crash']) await fs.rm(path.join(this.stateFolder, name), { force: true })
  }

  /** Notes the time by the file system's clock, which lags the process's by up to a tick. */
  stamp(event: Stamp): void {
    const file = path.join(this.stateFolder, event)
    ifPresentNow(() => (existsSync(file) ? utimesSync(file, 0, 0) : writeFileSync(file, '')))
  }

  /** The latest time of any of these events, or 0. */
  async lastStamp(...events: Stamp[]): Promise<number> {
    const stats = await Promise.all(events.map((event) => statOf(path.join(this.stateFolder, event))))
    return Math.max(...stats.map((stat) => stat?.ctimeMs ?? 0))
  }

  /** Those of `paths` that were last changed before `time`. A deleted file goes by the folder that held it. */
  async changedBefore(paths: string[], time: number): Promise<string[]> {
    const times = await inBatches(paths, (file) => this.#changedAt(file))
    return paths.filter((_, at) => (times[at] ?? 0) < time)
  }

  async #changedAt(file: string): Promise<number> {
    const stat = await statOf(onDisk(this.path, file))
    if (stat || file === '.') return stat?.ctimeMs ?? 0
    return this.#changedAt(path.posix.dirname(file))
  }
}
