import { createHash } from 'node:crypto'
import { existsSync, utimesSync, writeFileSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { type Change, listChanges } from './diff.ts'
import {
  ifPresent,
  ifPresentNow,
  inBatches,
  indexChecksum,
  readSmallFile,
  removeFolder,
  replaceFile,
  statOf,
} from './disk.ts'
import { joinRecords, onDisk, splitRecords } from './file-names.ts'
import type { Git } from './git.ts'
import { writeOwnGit } from './own-git.ts'
import type { Origin, Snapshot } from './snapshot.ts'
import { stageAll } from './staging.ts'
import { addToIndex, type Entry, removeFromIndex, type Store } from './store.ts'

/** When it was made, when a turn began, and when it was last opened. */
type Stamp = 'built' | 'turn' | 'opened'

export interface Checkpoint {
  /** The previous commit itself when nothing changed. */
  commit: string
  /** The paths that differ from the previous commit. */
  paths: string[]
  /** Files that git could not read or cannot hold. */
  unreadable: string[]
}

/**
 * A folder of files that a chat works in or a flow reads. Its index is private and is kept between checkpoints, so
 * that an unchanged file is never read twice. The caller runs one operation on it at a time.
 */
export class Worktree {
  readonly path: string
  readonly #store: Store
  readonly #stateFolder: string
  readonly #index: string
  /** Holds the two commits of a move that has begun and not ended. */
  readonly #moveMarker: string
  readonly #readyMarker: string
  /** Holds a commit, and the checksum of an index that has just its files. */
  readonly #indexNote: string
  readonly #git: Git

  /** The last name in `folder` must be unique in the project. */
  constructor(store: Store, folder: string, stateFolder?: string) {
    this.path = folder
    this.#store = store
    this.#stateFolder = stateFolder ?? path.join(store.projectFolder, 'indexes', path.basename(folder))
    this.#index = path.join(this.#stateFolder, 'index')
    this.#moveMarker = path.join(this.#stateFolder, 'moving')
    this.#readyMarker = path.join(this.#stateFolder, 'ready')
    this.#indexNote = path.join(this.#stateFolder, 'indexed')
    this.#git = store.git.withIndex(this.#index).withWorkTree(folder)
  }

  /** An empty folder does not count: it must not be read as the deletion of every file. */
  async exists(): Promise<boolean> {
    if (await statOf(path.join(this.path, '.git'))) return true
    return Boolean((await ifPresent(fs.readdir(this.path)))?.length)
  }

  /** Builds it aside and then moves it into place, so that a crash never leaves half a worktree. */
  async create({ commit, origin, tree }: Snapshot): Promise<void> {
    const building = `${this.path}.partial`
    await this.remove()
    await Promise.all([building, this.#stateFolder].map((folder) => fs.mkdir(folder, { recursive: true })))
    await this.#git.withWorkTree(building).run(['read-tree', '--reset', '-u', commit])
    await writeOwnGit(this.#store, building, origin, { file: this.#index, holds: tree ?? commit })
    await this.#noteIndex(commit)
    this.stamp('built')
    await fs.rename(building, this.path)
  }

  /** Commits the files as they are; the objects are on disk when this resolves. `excluded` paths never count. */
  async checkpoint(previous: string, excluded: string[] = []): Promise<Checkpoint> {
    await this.#repair(previous)
    const unreadable = await stageAll(this.#git)
    await removeFromIndex(this.#git, excluded)
    if (readSmallFile(this.#indexNote) === (await this.#noteFor(previous)))
      return { commit: previous, paths: [], unreadable }
    let found = await this.#compare(previous)
    const renormalised = await this.#onlyRenormalised(found.changes)
    if (renormalised.length > 0) {
      await addToIndex(this.#git, renormalised)
      found = await this.#compare(previous)
    }
    const { tree, changes } = found
    const commit = changes.length > 0 ? await this.#store.commit(tree, [previous], 'Checkpoint') : previous
    await this.#noteIndex(commit)
    return { commit, paths: changes.map((change) => change.path), unreadable }
  }

  async #noteFor(commit: string): Promise<string> {
    return `${commit} ${await indexChecksum(this.#index)}`
  }

  /** A note that is lost or torn matches nothing, and only costs a comparison. */
  async #noteIndex(commit: string): Promise<void> {
    await fs.writeFile(this.#indexNote, await this.#noteFor(commit))
  }

  /** The same files with a copy of the index, so that `work` cannot disturb the checkpoint that ends a running turn. */
  duringTurn<Result>(work: (aside: Worktree) => Promise<Result>): Promise<Result> {
    return this.#store.withScratch(async (scratch) => {
      await fs.mkdir(scratch, { recursive: true })
      await ifPresent(fs.cp(this.#index, path.join(scratch, 'index'), { preserveTimestamps: true }))
      const aside = new Worktree(this.#store, this.path, scratch)
      aside.stamp('built')
      return work(aside)
    })
  }

  async #compare(previous: string): Promise<{ tree: string; changes: Change[] }> {
    const tree = await this.#git.text(['write-tree'])
    return { tree, changes: await listChanges(this.#store, previous, tree, { renames: false }) }
  }

  /**
   * A file that was committed against its own attributes, such as CRLF under `text`, looks changed to git as soon as it
   * is checked out. Gives the old entries of those that nobody has touched, and that still hold their very bytes.
   */
  async #onlyRenormalised(changes: Change[]): Promise<Entry[]> {
    const modified = changes.flatMap(({ before, after }) => (before && before.mode === after?.mode ? before : []))
    const old = new Set(
      await this.changedBefore(
        modified.map((entry) => entry.path),
        await this.lastStamp('built'),
      ),
    )
    const kept: Entry[] = []
    for (const entry of modified.filter(({ path, mode }) => old.has(path) && mode.startsWith('100'))) {
      const bytes = await ifPresent(fs.readFile(onDisk(this.path, entry.path)))
      if (bytes && isContentOf(entry.id, bytes)) kept.push(entry)
    }
    return kept
  }

  /** For a copy that is never checkpointed: the paths that differ from what it was made with, ignored ones included. */
  async differences(): Promise<string[]> {
    const paths = splitRecords(await this.#git.bytes(['ls-files', '--modified', '--others', '-z']))
    const untouched = new Set(await this.changedBefore(paths, await this.lastStamp('built')))
    return paths.filter((file) => !untouched.has(file))
  }

  /** Clears up after a crash, given the commit that the worktree is recorded to be at. */
  async #repair(commit: string): Promise<void> {
    const [indexed, move] = await Promise.all([
      statOf(this.#index),
      ifPresent(fs.readFile(this.#moveMarker, 'utf8')),
      fs.rm(`${this.#index}.lock`, { force: true }),
    ])
    const [from = commit, to] = move?.split(' ') ?? []
    if (!indexed) {
      await fs.mkdir(this.#stateFolder, { recursive: true })
      await this.#git.run(['read-tree', from])
    }
    // Given both trees, git writes only the files that differ, so an edit made to any other meanwhile stays.
    if (to === commit) await this.#git.run(['read-tree', '--reset', '-u', from, to])
    if (move !== null) await fs.rm(this.#moveMarker)
  }

  /**
   * Moves the files from the checkpoint just made to another commit. `record` stores the new commit first, and a
   * move that a crash cuts short is finished by the next checkpoint, which so never takes it for someone's edits.
   */
  async move<Result>(from: string, to: string, record: () => Promise<Result>): Promise<Result> {
    await replaceFile(this.#moveMarker, `${from} ${to}`, { durable: true })
    const recorded = await record()
    await this.#repair(to)
    return recorded
  }

  /** Writes the files of the last checkpoint that are missing, and gives their paths. No file is replaced. */
  async restoreMissing(checkpoint: string): Promise<string[]> {
    await this.#repair(checkpoint)
    const missing = splitRecords(await this.#git.bytes(['ls-files', '--deleted', '-z']))
    if (missing.length === 0) return []
    // What the set-up made has gone the same way.
    await fs.rm(this.#readyMarker, { force: true })
    await this.#git.run(['checkout-index', '--index', '-z', '--stdin'], {
      input: joinRecords(missing),
      allow: [1, 128],
    })
    return missing
  }

  hasOwnGit(): boolean {
    return existsSync(path.join(this.path, '.git/HEAD'))
  }

  /** Sets what the agent's own git shows as the branch, HEAD and index. */
  showOrigin(origin: Origin): Promise<void> {
    return writeOwnGit(this.#store, this.path, origin, { file: this.#index })
  }

  /** What `markReady` was last given; null if the worktree is missing, new, damaged or halfway through a move. */
  readiness(): string | null {
    return this.hasOwnGit() && !existsSync(this.#moveMarker) ? readSmallFile(this.#readyMarker) : null
  }

  markReady(mark: string): Promise<void> {
    return replaceFile(this.#readyMarker, mark)
  }

  /** Notes the time by the file system's clock, which lags the process's by up to a tick. */
  stamp(event: Stamp): void {
    const file = path.join(this.#stateFolder, event)
    ifPresentNow(() => (existsSync(file) ? utimesSync(file, 0, 0) : writeFileSync(file, '')))
  }

  /** The latest time of any of these events, or 0. */
  async lastStamp(...events: Stamp[]): Promise<number> {
    const stats = await Promise.all(events.map((event) => statOf(path.join(this.#stateFolder, event))))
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

  /** The folder goes in one step, so that a crash cannot leave a part of it to be read as deletions. */
  async remove(): Promise<void> {
    const partial = `${this.path}.partial`
    await removeFolder(partial)
    await ifPresent(fs.rename(this.path, partial))
    await Promise.all([removeFolder(partial), removeFolder(this.#stateFolder)])
  }
}

function isContentOf(blobId: string, bytes: Buffer): boolean {
  const hash = createHash(blobId.length === 40 ? 'sha1' : 'sha256')
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === blobId
}
