import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasCode } from '@tenuto/contracts'
import { compareTrees } from '../diff/compare-trees.ts'
import { type Change, changedPaths, listChanges } from '../diff/diff.ts'
import { rememberStep } from '../diff/known-changes.ts'
import { blobIdOf } from '../files/contents.ts'
import {
  allOf,
  copyIndex,
  ifPresent,
  readSmallFile,
  removeFolder,
  replaceFile,
  statNow,
  statOf,
} from '../files/disk.ts'
import { joinRecords, onDisk, splitRecords } from '../files/file-names.ts'
import { makeReadable, permitted, withWritableFolders } from '../files/writable.ts'
import type { Git } from '../git/git.ts'
import { hexOf, IndexFile } from '../store/index-file.ts'
import { type Tree, treeOf } from '../store/index-trees.ts'
import { type RawObject, writeCommit } from '../store/loose-objects.ts'
import { list } from '../store/objects.ts'
import type { Origin, Snapshot } from '../store/snapshot.ts'
import { stageAll, unstageIgnored } from '../store/staging.ts'
import { addToIndex, type Entry, removeFromIndex, type Store } from '../store/store.ts'
import { borrowedByRoots } from './borrowed.ts'
import { type Damage, findDamage, removeEmptied, removeEmptiedGitFiles, restoreFiles } from './damage.ts'
import { Extras } from './extras.ts'
import { IndexNote } from './index-note.ts'
import { refuseKeptObstacles, refuseObstacles } from './obstacles.ts'
import { writeOwnGit } from './own-git.ts'
import { LARGE_INDEX, stageLarge } from './stage-large.ts'
import { WorktreeState } from './worktree-state.ts'

const IGNORE_FILE = /(^|\/)\.gitignore$/

export interface Checkpoint {
  /** The previous commit itself when nothing changed. */
  commit: string
  /** The paths that differ from the previous commit. */
  paths: string[]
  /** Files that git could not read or cannot hold. */
  unreadable: string[]
}

/** The index against a commit. `made` has the trees that the store may lack. */
interface Comparison {
  tree: string
  changes: Change[]
  made: RawObject[]
}

/**
 * A folder of files that a chat works in or a flow reads. Its index is private and is kept between checkpoints, so
 * that an unchanged file is never read twice. The caller runs one operation on it at a time.
 */
export class Worktree extends WorktreeState {
  readonly extras: Extras
  readonly #index: string
  readonly #note: IndexNote
  readonly #git: Git

  /** The last name in `folder` must be unique in the project. */
  constructor(
    private readonly store: Store,
    folder: string,
    stateFolder?: string,
  ) {
    super(folder, stateFolder ?? path.join(store.projectFolder, 'indexes', path.basename(folder)))
    this.extras = new Extras(store, folder, this.stateFolder)
    this.#index = path.join(this.stateFolder, 'index')
    this.#note = new IndexNote(store, this.#index)
    this.#git = store.git.withIndex(this.#index).withWorkTree(folder)
  }

  /** Builds it aside and then moves it into place, so that a crash never leaves half a worktree. */
  async create({ commit, origin, tree }: Snapshot, extras?: string | null): Promise<void> {
    const building = `${this.path}.partial`
    await this.remove()
    await Promise.all([building, this.stateFolder].map((folder) => fs.mkdir(folder, { recursive: true })))
    const filesWritten = this.#git.withWorkTree(building).run(['read-tree', '--reset', '-u', commit])
    const keep = extras ? await filesWritten.then(() => this.extras.restore(extras, building, origin)) : false
    const statIndex = { file: this.#index, holds: tree ?? commit }
    await allOf([filesWritten, writeOwnGit(this.store, building, origin, { statIndex, keep, filesWritten })])
    this.#note.write(commit, tree)
    this.stamp('built')
    await fs.rename(building, this.path)
  }

  /**
   * Commits the files as they are; the objects are on disk when this resolves. `excluded` paths never count, and nor
   * does an ignored file that `baseline` lacks.
   */
  async checkpoint(previous: string, excluded: string[] = [], baseline?: string): Promise<Checkpoint> {
    try {
      return await this.#checkpoint(previous, excluded, baseline)
    } catch (error) {
      if (!hasCode(error, 'git_failed')) throw error
      // The index is a cache too. It may be torn, or name objects that no commit took and that have been pruned.
      await fs.rm(this.#index, { force: true })
      return this.#checkpoint(previous, excluded, baseline)
    }
  }

  async #checkpoint(previous: string, excluded: string[], baseline?: string): Promise<Checkpoint> {
    await this.#repair(previous)
    const old = IndexFile.read(this.#index, previous)
    const { staged, unreadable } = await this.#stage(old, excluded)
    if (this.#note.isUnchanged(previous)) return { commit: previous, paths: [], unreadable }
    const before = this.#note.treeOf(previous, old)
    const compare = (index?: IndexFile | null): Promise<Comparison> => this.#compare(previous, before, index)
    let found = await compare(staged)
    const hasNewRules = !this.#note.hasRules(previous) || found.changes.some(({ path }) => IGNORE_FILE.test(path))
    if (baseline && hasNewRules && (await unstageIgnored(this.#git, baseline))) found = await compare()
    const renormalised = await this.#onlyRenormalised(found.changes)
    if (renormalised.length > 0) {
      await addToIndex(this.#git, renormalised)
      found = await compare()
    }
    const { tree, changes, made } = found
    const next = { tree, parents: [previous], message: 'Checkpoint' }
    const commit = changes.length > 0 ? await writeCommit(this.store, next, made) : previous
    rememberStep(this.store, [baseline ?? previous, previous, commit], changes)
    this.#note.write(commit, changes.length > 0 || tree === hexOf(before?.id ?? '') ? tree : undefined)
    return { commit, paths: changes.map((change) => change.path), unreadable }
  }

  /** Makes the index match the files. `staged` is its new content, where that is at hand. */
  async #stage(old: IndexFile | null, excluded: string[]): Promise<{ staged: IndexFile | null; unreadable: string[] }> {
    const place = { store: this.store, git: this.#git, root: this.path, file: this.#index }
    const quick = old && old.count >= LARGE_INDEX && (await stageLarge(place, old))
    const unreadable = quick ? [] : await stageAll(this.#git)
    const staged = quick || (old && IndexFile.read(this.#index, old.like))
    const leaving = staged ? excluded.filter((file) => staged.has(file)) : excluded
    await removeFromIndex(this.#git, leaving)
    return { staged: leaving.length > 0 ? null : staged, unreadable }
  }

  /** The same files with a copy of the index, so that `work` cannot disturb the checkpoint that ends a running turn. */
  duringTurn<Result>(work: (aside: Worktree) => Promise<Result>): Promise<Result> {
    return this.store.withScratch(async (scratch) => {
      await ifPresent(copyIndex(this.#index, path.join(scratch, 'index')))
      const aside = new Worktree(this.store, this.path, scratch)
      aside.stamp('built')
      return work(aside)
    })
  }

  /** With `before`, the tree of `previous`, it seldom starts git. */
  async #compare(previous: string, before: Tree | null, known?: IndexFile | null): Promise<Comparison> {
    const after = before && treeOf(known ?? IndexFile.read(this.#index, previous))
    if (before && after) return { tree: hexOf(after.id), ...compareTrees(before, after) }
    const tree = await this.#git.text(['write-tree'])
    return { tree, made: [], changes: await listChanges(this.store, previous, tree, { renames: false }) }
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
      if ((await ifPresent(blobIdOf(onDisk(this.path, entry.path), entry.id))) === entry.id) kept.push(entry)
    }
    return kept
  }

  /** For a copy that is never checkpointed: the paths that differ from what it was made with, ignored ones included. */
  async differences(): Promise<string[]> {
    return this.#touched(splitRecords(await this.#git.bytes(['ls-files', '--modified', '--others', '-z'])))
  }

  /** The files that a move from the checkpoint just made would replace, and that have been saved since. */
  async savedSince(from: string, to: string): Promise<string[]> {
    if (!(await this.exists())) return []
    const moving = new Set(await changedPaths(this.store, from, to))
    const modified = splitRecords(await this.#git.bytes(['ls-files', '--modified', '-z']))
    return this.#touched(modified.filter((file) => moving.has(file)))
  }

  /** Git may see a change in a file that is as it was checked out, by the rules for line endings. */
  async #touched(paths: string[]): Promise<string[]> {
    const untouched = new Set(await this.changedBefore(paths, await this.lastStamp('built')))
    return paths.filter((file) => !untouched.has(file))
  }

  /** Clears up after a crash, given the commit that the worktree is recorded to be at. */
  async #repair(commit: string): Promise<void> {
    rmSync(`${this.#index}.lock`, { force: true })
    const move = readSmallFile(this.moveMarker)
    const [from = commit, to] = move?.split(' ') ?? []
    if (!statNow(this.#index)) {
      await fs.mkdir(this.stateFolder, { recursive: true })
      await this.#git.run(['read-tree', from])
    }
    // Given both trees, git writes only the files that differ, so an edit made to any other meanwhile stays.
    if (to === commit) {
      const write = (): Promise<unknown> => this.#git.run(['read-tree', '--reset', '-u', from, to])
      await withWritableFolders(this.path, await changedPaths(this.store, from, to), write)
      this.stamp('moved')
    }
    if (move !== null) await fs.rm(this.moveMarker)
  }

  /** Throws if a move would write over an ignored file: one on disk, or for want of a folder one in `extras`. */
  async checkMove(from: string, to: string, extras: string | null = null): Promise<void> {
    const changes = await listChanges(this.store, from, to, { renames: false })
    if (await this.exists()) await refuseObstacles(this.path, changes, this.extras.generated)
    else if (extras) await refuseKeptObstacles(this.store, extras, changes)
  }

  /**
   * Moves the files from the checkpoint just made to another commit. `record` stores the new commit first, and a
   * move that a crash cuts short is finished by the next checkpoint, which so never takes it for someone's edits.
   */
  async move<Result>(from: string, to: string, record: () => Promise<Result>): Promise<Result> {
    await this.checkMove(from, to)
    await replaceFile(this.moveMarker, `${from} ${to}`, { durable: true })
    const recorded = await record()
    await this.#repair(to)
    return recorded
  }

  /**
   * Checks a suspect worktree against its checkpoint, with a new index, and writes the damaged files again once
   * `record` has stored how they were found. A file that has not changed since `settledAt` must match.
   */
  async mend(
    { commit, origin }: Snapshot,
    settledAt: number,
    record: (damage: Damage) => Promise<void>,
  ): Promise<void> {
    for (const file of [this.#index, `${this.#index}.lock`]) await ifPresent(fs.unlink(file))
    if (await statOf(this.moveMarker)) await this.#repair(commit)
    const check = { checkpoint: commit, settledAt, crashedBefore: await this.lastStamp('crash') }
    const damage = await findDamage(this.store, this, this.#git, check)
    if (damage) await record(damage)
    await restoreFiles(this.path, this.#git, commit, damage?.paths ?? [])
    if ((check.crashedBefore > 0 && (await removeEmptied(this))) || damage) await this.markReady(null)
    if (this.hasOwnGit()) await this.showOrigin(origin, { keep: !(await removeEmptiedGitFiles(this.store, this.path)) })
    await this.clearSuspicion()
  }

  /** Writes the files of the last checkpoint that are missing, and gives their paths. No file is replaced. */
  async restoreMissing(checkpoint: string): Promise<string[]> {
    await this.#repair(checkpoint)
    const missing = splitRecords(await this.#git.bytes(['ls-files', '--deleted', '-z']))
    if (missing.length === 0) return []
    // What the set-up made has gone the same way.
    await this.markReady(null)
    await this.#git.run(['checkout-index', '--index', '-z', '--stdin'], {
      input: joinRecords(missing),
      allow: [1, 128],
    })
    return missing
  }

  /** Sets what the agent's own git shows as the branch, HEAD and index; with `keep`, only those that it lacks. */
  showOrigin(origin: Origin, { keep = false, isUnused = false } = {}): Promise<void> {
    return writeOwnGit(this.store, this.path, origin, { statIndex: { file: this.#index }, keep, isUnused })
  }

  /** Objects of the store from which all that it borrows can be reached, beside those of `checkpoint`. */
  async borrowed(checkpoint: string | null): Promise<string[]> {
    const indexed = this.#note.commits()
    return [...(await borrowedByRoots(this.store, this.path, checkpoint)), ...indexed, ...this.extras.pending()]
  }

  async makeReadable(paths: string[]): Promise<void> {
    for (const file of paths) await makeReadable(this.path, file.replace(/\/$/, ''))
  }

  /**
   * The folder goes in one step, so that a crash cannot leave a part of it to be read as deletions. What belongs to
   * another user stays behind under another name, and is in nobody's way.
   */
  async remove(): Promise<void> {
    const [parent, name] = [path.dirname(this.path), path.basename(this.path)]
    for (const folder of [this.path, `${this.path}.partial`]) {
      if (await statOf(folder)) await ifPresent(fs.rename(folder, `${this.path}.${randomUUID()}`))
    }
    await removeFolder(this.stateFolder)
    for (const left of (await list(parent)).filter((each) => each.startsWith(`${name}.`))) {
      await permitted(removeFolder(path.join(parent, left)))
    }
  }
}
