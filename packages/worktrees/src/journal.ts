import type { PathLike, Stats } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import {
  blockingAncestor,
  copyEntry,
  hasErrno,
  ifPresent,
  inBatches,
  removeFolder,
  replaceFile,
  statInside,
  statOf,
  syncToDisk,
} from './disk.ts'
import { ancestorsOf, decodePath, onDisk } from './file-names.ts'
import type { Store } from './store.ts'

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
  readonly id: string
  readonly folder: string
  readonly newFolder: string
  readonly #root: string
  readonly #plan: string

  constructor(store: Store, root: string, id: string) {
    this.id = id
    this.folder = path.join(store.projectFolder, 'journals', id)
    this.newFolder = path.join(this.folder, 'new')
    this.#root = root
    this.#plan = path.join(this.folder, 'plan.json')
  }

  /** The journals that a crash left open. */
  static async list(store: Store, root: string): Promise<Journal[]> {
    const ids = (await ifPresent(fs.readdir(path.join(store.projectFolder, 'journals')))) ?? []
    return ids.map((id) => new Journal(store, root, id))
  }

  oldFile(step: number): string {
    return path.join(this.folder, 'old', String(step))
  }

  /** Saves the files that the steps replace, then the plan. `newFolder` must be filled by now. */
  async begin(steps: Step[]): Promise<void> {
    await fs.mkdir(path.join(this.folder, 'old'), { recursive: true })
    await inBatches(steps, async (step, at) => {
      const stat = await this.#fileAt(step.path)
      if (!stat) return
      await copyEntry(onDisk(this.#root, step.path), this.oldFile(at), stat)
      if (stat.isFile()) await syncToDisk(this.oldFile(at))
    })
    await syncToDisk(path.join(this.folder, 'old'))
    await replaceFile(this.#plan, JSON.stringify(steps), { durable: true })
    await syncToDisk(path.dirname(this.folder))
  }

  /** Deletions go first, since a file may be making way for a folder. */
  async perform(steps: Step[]): Promise<void> {
    for (const step of steps) if (!step.write) await this.#delete(step.path)
    await inBatches(steps, async (step, at) => {
      if (step.write) await this.#write(step.path, onDisk(this.newFolder, step.path), at)
    })
    await this.#syncFolders(steps)
  }

  /** Puts back every file, but for those that the user has edited since: these are left alone, and are returned. */
  async rollBack(): Promise<string[]> {
    const steps: Step[] = JSON.parse((await ifPresent(fs.readFile(this.#plan, 'utf8'))) ?? '[]')
    const edited: string[] = []
    const restored: [number, Step][] = []
    for (const [at, step] of steps.entries()) {
      await this.#delete(this.#temporary(step.path, at), { prune: false })
      const current = (await this.#fileAt(step.path)) && onDisk(this.#root, step.path)
      const old = (await statOf(this.oldFile(at))) && this.oldFile(at)
      if (old && (await isSame(current, old))) continue
      if (current && !(step.write && (await isSame(current, onDisk(this.newFolder, step.path))))) edited.push(step.path)
      else if (old) restored.push([at, step])
      else await this.#delete(step.path)
    }
    for (const [at, step] of restored) {
      if (await this.#isBlocked(step.path)) edited.push(step.path)
      else await this.#write(step.path, this.oldFile(at), at)
    }
    await this.#syncFolders(steps)
    return edited
  }

  /** The plan goes first, so that half a journal is never rolled back. */
  async close(): Promise<void> {
    await fs.rm(this.#plan, { force: true })
    await removeFolder(this.folder)
  }

  async #fileAt(file: string): Promise<Stats | null> {
    const stat = await statInside(this.#root, file)
    return stat?.isDirectory() ? null : stat
  }

  async #isBlocked(file: string): Promise<boolean> {
    if (await blockingAncestor(this.#root, file)) return true
    return (await filesUnder(this.#root, file)).length > 0
  }

  /** Beside its target, because a rename cannot cross file systems. */
  #temporary(file: string, step: number): string {
    return path.posix.join(path.posix.dirname(file), `.tenuto-${this.id}-${step}`)
  }

  async #write(file: string, source: PathLike, step: number): Promise<void> {
    const target = onDisk(this.#root, file)
    const temporary = onDisk(this.#root, this.#temporary(file, step))
    const stat = await fs.lstat(source)
    await fs.mkdir(onDisk(this.#root, path.posix.dirname(file)), { recursive: true })
    await copyEntry(source, temporary, stat)
    if (stat.isFile()) await syncToDisk(temporary)
    if ((await statOf(target))?.isDirectory()) await removeEmptyFolders(this.#root, file)
    await fs.rename(temporary, target)
  }

  /** Like git, it also removes the folders that this leaves empty. */
  async #delete(file: string, { prune = true } = {}): Promise<void> {
    if (await blockingAncestor(this.#root, file)) return
    if (await this.#fileAt(file)) await fs.unlink(onDisk(this.#root, file))
    for (const folder of prune ? ancestorsOf(file).reverse() : []) {
      try {
        await ifPresent(fs.rmdir(onDisk(this.#root, folder)))
      } catch (error) {
        if (hasErrno(error, 'ENOTEMPTY', 'EEXIST', 'EBUSY', 'EACCES')) return
        throw error
      }
    }
  }

  async #syncFolders(steps: Step[]): Promise<void> {
    const folders = new Set(steps.flatMap((step) => ['.', ...ancestorsOf(step.path)]))
    await inBatches([...folders], async (folder) => {
      if ((await statInside(this.#root, folder))?.isDirectory()) await syncToDisk(onDisk(this.#root, folder))
    })
  }
}

async function namesIn(root: string, folder: string): Promise<string[]> {
  return (await fs.readdir(onDisk(root, folder), 'buffer')).map((name) => `${folder}/${decodePath(name)}`)
}

/** Everything at any depth that is not a folder; nothing if `folder` is not one. */
export async function filesUnder(root: string, folder: string): Promise<string[]> {
  if (!(await statInside(root, folder))?.isDirectory()) return []
  let files: string[] = []
  for (const file of await namesIn(root, folder)) {
    files = files.concat((await statOf(onDisk(root, file)))?.isDirectory() ? await filesUnder(root, file) : file)
  }
  return files
}

/** Fails, and loses nothing, if there is a file in it. */
async function removeEmptyFolders(root: string, folder: string): Promise<void> {
  for (const inner of await namesIn(root, folder)) {
    if ((await statOf(onDisk(root, inner)))?.isDirectory()) await removeEmptyFolders(root, inner)
  }
  await fs.rmdir(onDisk(root, folder))
}

async function isSame(one: PathLike | null, other: PathLike): Promise<boolean> {
  const [first, second] = await Promise.all([one && statOf(one), statOf(other)])
  if (!one || !first || !second || first.mode !== second.mode || first.size !== second.size) return false
  const read = (file: PathLike): Promise<Buffer> =>
    first.isSymbolicLink() ? fs.readlink(file, 'buffer') : fs.readFile(file)
  return (await read(one)).equals(await read(other))
}
