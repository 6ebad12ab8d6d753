import { execFile } from 'node:child_process'
import type { Stats } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { type Access, type AccessMap, readAccess } from '../files/access.ts'
import {
  copyEntry,
  ifPresent,
  inBatches,
  removeFolder,
  replaceFile,
  statInside,
  statOf,
  syncToDisk,
} from '../files/disk.ts'
import { onDisk } from '../files/file-names.ts'
import { type Draft, FileWriter, type Target } from '../files/file-writer.ts'
import { syncAllToDisk } from '../files/sync-all.ts'
import { isInRoot } from '../git/checkout.ts'
import { locateRepo, type Repo } from '../git/repo.ts'
import type { Store } from '../store/store.ts'
import { type HeadMove, makeMove, takeBackMove } from './head-move.ts'
import { editedSteps, rollBackSteps, type StepFiles, setEditAside } from './roll-back.ts'

/** A file to write, or to delete. */
export interface Step {
  path: string
  write: boolean
}

/**
 * Makes a write of many files to a checkout all or nothing. It holds each file as it was, in `old/` under its step's
 * number, and as it will be, in `new/` under its path. The checkout is touched only once the plan is on disk, and from
 * then until the journal is closed, `rollBack` puts everything back, in this process or a later one.
 */
export class Journal {
  readonly folder: string
  readonly newFolder: string
  readonly #plan: string
  readonly #accessFile: string
  readonly #moveFile: string
  /** Each file as `save` found it, by its step's number. */
  #seen: (Stats | null)[] = []
  /** Resolves when the saved files are on disk. */
  #synced: Promise<void> = Promise.resolve()

  constructor(
    private readonly store: Store,
    private readonly root: string,
    readonly id: string,
  ) {
    this.folder = path.join(store.projectFolder, 'journals', id)
    this.newFolder = path.join(this.folder, 'new')
    this.#plan = path.join(this.folder, 'plan.json')
    this.#accessFile = path.join(this.folder, 'access.json')
    this.#moveFile = path.join(this.folder, 'moves.json')
  }

  /** The journals that a crash left open. A nested one comes before its own. */
  static async list(store: Store, root: string): Promise<Journal[]> {
    const ids = (await ifPresent(fs.readdir(path.join(store.projectFolder, 'journals')))) ?? []
    return ids
      .sort()
      .reverse()
      .map((id) => new Journal(store, root, id))
  }

  /** For a write on top of this one, which is rolled back first. */
  nested(): Journal {
    return new Journal(this.store, this.root, `${this.id}-nested`)
  }

  oldFile(step: number): string {
    return `${this.folder}/old/${step}`
  }

  /** Saves the file that each step replaces, or null for one that makes a file. From here on, a change to it is noticed. */
  async save(replaced: (string | null)[]): Promise<void> {
    const folder = path.join(this.folder, 'old')
    await fs.mkdir(folder, { recursive: true })
    this.#seen = await inBatches(replaced, async (file, at) => {
      const stat = file === null ? null : await statInside(this.root, file)
      if (file === null || !stat || !(stat.isFile() || stat.isSymbolicLink())) return null
      await ifPresent(copyEntry(onDisk(this.root, file), this.oldFile(at), stat))
      return stat
    })
    const copies = this.#seen.flatMap((stat, at) => (stat ? this.oldFile(at) : []))
    this.#synced = syncAllToDisk(copies, folder).then(() => syncToDisk(folder))
    // `perform` reports it.
    this.#synced.catch(() => {})
  }

  /**
   * Takes the steps, with `newFolder` filled and the old files saved. It stops at files that have changed since
   * `save`, and gives their paths; the journal must then be rolled back. The folders `roots` stay, even if left empty.
   */
  async perform(steps: Step[], access: AccessMap, roots: string[] = []): Promise<string[]> {
    const paths = steps.map((step) => step.path)
    await replaceFile(this.#accessFile, JSON.stringify([...(await readAccess(this.root, paths))]), { durable: true })
    await this.#synced
    await replaceFile(this.#plan, JSON.stringify(steps), { durable: true })
    await syncToDisk(path.dirname(this.folder))

    const writer = new FileWriter(this.root, access)
    const files = steps.map((step, at): StepFiles & Target => {
      const own = this.#filesOf(step, at)
      return { ...own, seen: this.#seen[at] ?? null, keepAt: own.replaced }
    })
    const taken = new Set<Target>()
    const changed: string[] = []
    const take = async (target: Target, change: () => Promise<boolean>): Promise<void> => {
      if (changed.length > 0) return
      if (await change()) taken.add(target)
      else changed.push(target.path)
    }
    // Deletions go first, since a file may be making way for a folder.
    for (const step of files.filter(({ write }) => !write)) {
      await take(step, () => writer.delete(step))
      if (taken.has(step)) await writer.prune(step.path, (folder) => roots.includes(folder))
    }
    const drafts: Draft[] = []
    await inBatches(files, async (step) => {
      if (!step.write || changed.length > 0) return
      const draft = await writer.draft(step, step.new)
      if (draft) drafts.push(draft)
      else changed.push(step.path)
    })
    if (changed.length === 0) await writer.syncDrafts(drafts)
    await inBatches(drafts, (draft) => take(draft.target, () => writer.place(draft)))
    if (changed.length > 0) {
      await inBatches(files, async (step) => taken.has(step) || forget(step))
      return changed
    }
    await writer.syncFolders(paths)
    return (await inBatches(files, (step) => wasWrittenTo(step, step.seen))).flat()
  }

  /** Moves a branch and the index in each of the user's repos, as a last step that `rollBack` takes back too. */
  async moveHeads(moves: (HeadMove & { reason: string })[]): Promise<void> {
    if (moves.length === 0) return
    await replaceFile(this.#moveFile, JSON.stringify(moves), { durable: true })
    for (const move of moves) await makeMove(this.#repoOf(move), move, move.reason)
  }

  #repoOf({ root }: HeadMove): Repo {
    const repo = locateRepo(this.root, root)
    if (repo) return repo
    const message = `An unfinished apply cannot be taken back while the repo ${path.join(this.root, root)} is gone. Put it back.`
    throw new TenutoError('project_moved', message)
  }

  /** The written files that have changed since. */
  async editedPaths(): Promise<string[]> {
    return (await editedSteps(this.root, await this.#steps())).map((step) => step.path)
  }

  /** Copies those into `folder`. A roll-back then takes them for its own. */
  async setEditsAside(folder: string): Promise<string[]> {
    return inBatches(await editedSteps(this.root, await this.#steps()), (step) => setEditAside(this.root, step, folder))
  }

  /** Puts back every file, and keeps what the user has saved since. Gives the files where the two do not go together. */
  async rollBack(): Promise<string[]> {
    // A repo whose commit the user has built on keeps its files too.
    const staying: string[] = []
    for (const move of (await readJson<HeadMove[]>(this.#moveFile)) ?? []) {
      if (!(await takeBackMove(this.#repoOf(move), move))) staying.push(move.root)
    }
    const stays = (step: Step): boolean => staying.some((root) => isInRoot(root, step.path))
    const steps = await this.#steps()
    const access: AccessMap = new Map(await readJson<[string, Access][]>(this.#accessFile))
    const going = steps.filter((step) => !stays(step))
    const left = await rollBackSteps({ store: this.store, root: this.root, access }, going)
    return [...steps.filter(stays).map((step) => step.path), ...left]
  }

  async #steps(): Promise<StepFiles[]> {
    return ((await readJson<Step[]>(this.#plan)) ?? []).map((step, at) => this.#filesOf(step, at))
  }

  /** From here on, a roll-back does nothing. */
  async dropPlans(): Promise<void> {
    await fs.rm(this.#moveFile, { force: true })
    await fs.rm(this.#plan, { force: true })
  }

  /** The plans go first, so that half a journal is never rolled back. */
  async close(): Promise<void> {
    await this.dropPlans()
    await Promise.allSettled([this.#synced])
    // Node would fill its thread pool with thousands of deletions, and all other work on files would wait.
    await new Promise((resolve) => execFile('rm', ['-rf', this.folder], resolve))
    await removeFolder(this.folder)
  }

  #filesOf(step: Step, at: number): StepFiles {
    return {
      ...step,
      old: this.oldFile(at),
      new: onDisk(this.newFolder, step.path),
      replaced: `${this.oldFile(at)}.replaced`,
      temporary: path.posix.join(path.posix.dirname(step.path), `.tenuto-${this.id}-${at}`),
      spare: `${step.path}.saved-${this.id}`,
    }
  }
}

/** With no copies, a roll-back leaves the step's file alone, whatever the user has done to it. */
async function forget(step: StepFiles): Promise<void> {
  for (const copy of [...(step.write ? [step.new] : []), step.replaced, step.old]) await ifPresent(fs.unlink(copy))
}

/** A program that had the file open goes on writing to the one that was replaced. */
async function wasWrittenTo(step: StepFiles, seen: Stats | null): Promise<string[]> {
  const now = await statOf(step.replaced)
  return now && seen && (now.size !== seen.size || now.mtimeMs !== seen.mtimeMs) ? [step.path] : []
}

async function readJson<Value>(file: string): Promise<Value | null> {
  return JSON.parse((await ifPresent(fs.readFile(file, 'utf8'))) ?? 'null')
}
