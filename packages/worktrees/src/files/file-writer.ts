import fs, { type PathLike, type Stats } from 'node:fs'
import path from 'node:path'
import { type AccessMap, folderKey, inheritOwner, setAccess } from './access.ts'
import {
  blockingAncestor,
  copyEntry,
  hasErrno,
  ifPresent,
  ifPresentNow,
  inBatches,
  statInside,
  statNow,
  statOf,
  syncToDisk,
} from './disk.ts'
import { ancestorsOf, decodePath, onDisk } from './file-names.ts'
import { syncAllToDisk } from './sync-all.ts'

/** One file of the checkout, to be changed only while it is as it was last seen. */
export interface Target {
  path: string
  /** Null where there was nothing. */
  seen: Stats | null
  /** A name beside the file for its next content, because a rename cannot cross file systems. */
  temporary: string
  /** Gets a hard link to the file that is replaced, so that a write to it that is under way is not lost with it. */
  keepAt?: string
}

export interface Draft {
  target: Target
  isLink: boolean
  /** False if it cannot have the owner that it should. */
  isOwned: boolean
}

/**
 * Changes single files of a checkout in which someone may be working. Each last look and its write are system calls
 * in a row, with no turn of the event loop between. A method gives false, having changed nothing, if that look fails.
 */
export class FileWriter {
  /** What is written gets its entry in `access`, if it has one. */
  constructor(
    private readonly root: string,
    private readonly access: AccessMap,
  ) {}

  /** With `link`, the target becomes `source` itself where it can, and not a copy. */
  async write(target: Target, source: PathLike, { link = false } = {}): Promise<boolean> {
    try {
      const draft = await this.draft(target, source, { link })
      if (!draft) return false
      if (!draft.isLink) await this.syncDrafts([draft])
      return await this.place(draft)
    } finally {
      await this.dropDraft(target)
    }
  }

  /** The first step of a write: the next content, under the target's temporary name. Null if a folder cannot be made. */
  async draft(target: Target, source: PathLike, { link = false } = {}): Promise<Draft | null> {
    if (!(await this.#makeFolders(target.path))) return null
    const temporary = onDisk(this.root, target.temporary)
    if (link && tryLink(source, temporary)) return { target, isLink: true, isOwned: true }
    await copyEntry(source, temporary, fs.lstatSync(source))
    return { target, isLink: false, isOwned: await this.#grant(target.temporary, target.path) }
  }

  syncDrafts(drafts: Draft[]): Promise<void> {
    return syncAllToDisk(
      drafts.map(({ target }) => onDisk(this.root, target.temporary)),
      this.root,
    )
  }

  /** The last step, for a draft that is on disk. */
  async place({ target, isOwned }: Draft): Promise<boolean> {
    const [file, temporary] = [onDisk(this.root, target.path), onDisk(this.root, target.temporary)]
    const made = await statInside(this.root, target.temporary)
    if (!made) return false
    let isMoved = false
    try {
      if (!target.seen) return (await removeEmptyFolders(this.root, target.path)) && create(temporary, file)
      if (!isOwned && target.seen.isFile() && made.isFile()) {
        return await overwrite(file, target.seen, fs.readFileSync(temporary))
      }
      isMoved = whileUnchanged(file, target, () => fs.renameSync(temporary, file))
      return isMoved
    } finally {
      if (!isMoved) await this.dropDraft(target)
    }
  }

  async dropDraft({ temporary }: Pick<Target, 'temporary'>): Promise<void> {
    if (await statInside(this.root, temporary)) await ifPresent(fs.promises.unlink(onDisk(this.root, temporary)))
  }

  async delete(target: Target): Promise<boolean> {
    if (await blockingAncestor(this.root, target.path)) return false
    const file = onDisk(this.root, target.path)
    return whileUnchanged(file, target, () => ifPresentNow(() => fs.unlinkSync(file)))
  }

  /** Removes the folders of a file that are empty, as git does, but for those that `stays` names. */
  async prune(file: string, stays = (_folder: string): boolean => false): Promise<void> {
    if (await blockingAncestor(this.root, file)) return
    for (const folder of ancestorsOf(file).reverse()) {
      if (stays(folder) || !(await removeIfEmpty(onDisk(this.root, folder)))) return
    }
  }

  async syncFolders(files: string[]): Promise<void> {
    const folders = new Set(files.flatMap((file) => ['.', ...ancestorsOf(file)]))
    await inBatches([...folders], async (folder) => {
      if ((await statInside(this.root, folder))?.isDirectory()) await syncToDisk(onDisk(this.root, folder))
    })
  }

  async #grant(made: string, key: string): Promise<boolean> {
    const access = this.access.get(key)
    if (access) return setAccess(onDisk(this.root, made), access)
    await inheritOwner(onDisk(this.root, made), onDisk(this.root, path.posix.dirname(made)))
    return true
  }

  async #makeFolders(file: string): Promise<boolean> {
    for (const folder of ancestorsOf(file)) {
      const stat = statNow(onDisk(this.root, folder))
      if (stat?.isDirectory()) continue
      if (stat) return false
      fs.mkdirSync(onDisk(this.root, folder), { recursive: true })
      await this.#grant(folder, folderKey(folder))
    }
    return true
  }
}

function isUnchanged(file: PathLike, seen: Stats | null): boolean {
  const now = statNow(file)
  if (!now || !seen) return now === seen
  // A file with several names gets a new ctime when another of them is replaced.
  const fields = [
    'ino',
    'size',
    'mode',
    'uid',
    'gid',
    'mtimeMs',
    ...(seen.nlink > 1 ? [] : ['ctimeMs' as const]),
  ] as const
  return fields.every((field) => now[field] === seen[field])
}

function whileUnchanged(file: PathLike, { seen, keepAt }: Target, change: () => void): boolean {
  if (!isUnchanged(file, seen)) return false
  // An editor that saves by a rename may have come between the look and the link.
  if (keepAt && seen?.isFile() && tryLink(file, keepAt) && statNow(file)?.ino !== seen.ino) return false
  change()
  return true
}

/** A link, unlike a rename, fails if the name has been taken meanwhile. */
function create(temporary: PathLike, file: PathLike): boolean {
  if (fs.lstatSync(temporary).isFile() && tryLink(temporary, file)) return true
  if (statNow(file)) return false
  fs.renameSync(temporary, file)
  return true
}

/** The only way to keep the owner of a file that is someone else's. */
async function overwrite(file: PathLike, seen: Stats, content: Buffer): Promise<boolean> {
  if (!isUnchanged(file, seen)) return false
  fs.writeFileSync(file, content, { flag: 'r+' })
  fs.truncateSync(file, content.length)
  await syncToDisk(file)
  return true
}

function tryLink(file: PathLike, name: PathLike): boolean {
  try {
    fs.linkSync(file, name)
    return true
  } catch (error) {
    if (hasErrno(error, 'EXDEV', 'EPERM', 'EACCES', 'ENOTSUP', 'ENOSYS', 'EMLINK', 'EEXIST', 'ENOENT')) return false
    throw error
  }
}

async function removeIfEmpty(folder: PathLike): Promise<boolean> {
  try {
    await ifPresent(fs.promises.rmdir(folder))
    return true
  } catch (error) {
    if (hasErrno(error, 'ENOTEMPTY', 'EEXIST', 'EBUSY', 'EACCES')) return false
    throw error
  }
}

async function namesIn(root: string, folder: string): Promise<string[]> {
  return (await fs.promises.readdir(onDisk(root, folder), 'buffer')).map((name) => `${folder}/${decodePath(name)}`)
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

/** True if there is no folder of that name afterwards. One with a file in it stays. */
async function removeEmptyFolders(root: string, folder: string): Promise<boolean> {
  if (!(await statOf(onDisk(root, folder)))?.isDirectory()) return true
  for (const inner of await namesIn(root, folder)) await removeEmptyFolders(root, inner)
  return removeIfEmpty(onDisk(root, folder))
}
