import fs from 'node:fs/promises'
import { hasErrno, ifPresent, statInside } from './disk.ts'
import { ancestorsOf, onDisk } from './file-names.ts'

const OWNER_ALL = 0o700

/** Runs `work` with the folders that lead to `paths` open to their owner, and then gives each its mode back. */
export async function withWritableFolders<T>(root: string, paths: string[], work: () => Promise<T>): Promise<T> {
  const opened: [folder: string, mode: number][] = []
  try {
    for (const folder of foldersOf(paths)) {
      const stat = await statInside(root, folder)
      if (!stat?.isDirectory() || (stat.mode & OWNER_ALL) === OWNER_ALL) continue
      if (await permitted(fs.chmod(onDisk(root, folder), stat.mode | OWNER_ALL))) opened.push([folder, stat.mode])
    }
    return await work()
  } finally {
    for (const [folder, mode] of opened.reverse()) {
      if ((await statInside(root, folder))?.isDirectory()) await fs.chmod(onDisk(root, folder), mode)
    }
  }
}

/** The folders on the way to `paths` that this user cannot write to, such as those that a container made. */
export async function closedFolders(root: string, paths: string[]): Promise<string[]> {
  const closed: string[] = []
  for (const folder of foldersOf(paths)) {
    if (closed.some((outer) => folder.startsWith(`${outer}/`))) continue
    if (!(await statInside(root, folder))?.isDirectory()) continue
    if (!(await permitted(fs.access(onDisk(root, folder), fs.constants.W_OK | fs.constants.X_OK)))) closed.push(folder)
  }
  return closed
}

/** Lets the owner read a file or enter a folder. It does nothing to one that is somebody else's. */
export async function makeReadable(root: string, file: string): Promise<void> {
  const stat = await statInside(root, file).catch(() => null)
  if (!stat || stat.isSymbolicLink()) return
  const wanted = stat.isDirectory() ? 0o500 : 0o400
  if ((stat.mode & wanted) !== wanted) await permitted(fs.chmod(onDisk(root, file), stat.mode | wanted))
}

/** False in place of the error for what this user may not do. */
export async function permitted(work: Promise<unknown>): Promise<boolean> {
  try {
    await ifPresent(work)
    return true
  } catch (error) {
    if (hasErrno(error, 'EACCES', 'EPERM')) return false
    throw error
  }
}

/** Each folder comes before those in it. */
function foldersOf(paths: string[]): Set<string> {
  return new Set(['.', ...paths.flatMap(ancestorsOf)])
}
