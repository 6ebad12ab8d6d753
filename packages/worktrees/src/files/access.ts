import { lstatSync, type PathLike, type Stats } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasErrno, inBatches, statNow } from './disk.ts'
import { ancestorsOf, onDisk } from './file-names.ts'

/** What git does not keep of a file or folder: its owner and its permissions. */
export interface Access {
  uid: number
  gid: number
  /** Null for a symlink. */
  mode: number | null
}

/** By path in the checkout. */
export type AccessMap = Map<string, Access>

export function accessOf(stat: Stats): Access {
  return { uid: stat.uid, gid: stat.gid, mode: stat.isSymbolicLink() ? null : stat.mode & 0o7777 }
}

/** The access of those of `files` that exist, and of the folders that lead to them. */
export async function readAccess(root: string, files: string[]): Promise<AccessMap> {
  const paths = [...new Set(files.flatMap((file) => [...ancestorsOf(file), file]))]
  // A folder comes before what is in it, so none is looked at twice.
  const folders = new Set(['.'])
  const stats = await inBatches(paths, async (file) => {
    const stat = folders.has(path.posix.dirname(file)) ? statNow(onDisk(root, file)) : null
    if (stat?.isDirectory()) folders.add(file)
    return stat
  })
  return new Map(
    paths.flatMap((file, at) => {
      const stat = stats[at]
      return stat ? [[stat.isDirectory() ? folderKey(file) : file, accessOf(stat)]] : []
    }),
  )
}

/** A folder has a key of its own in an `AccessMap`, since a file may take its place. */
export function folderKey(folder: string): string {
  return `${folder}/`
}

/** False if this user may not give the file that owner. The mode is set last, as a new owner clears setuid. */
export async function setAccess(file: PathLike, { uid, gid, mode }: Access): Promise<boolean> {
  const stat = lstatSync(file)
  const hasOwner = stat.uid === uid && stat.gid === gid
  if (hasOwner && accessOf(stat).mode === mode) return true
  const owned = hasOwner || (await changeOwner(file, uid, gid))
  if (mode !== null && !stat.isSymbolicLink()) await fs.chmod(file, mode)
  return owned
}

/** What root makes in someone's folder becomes theirs, or they could not edit it. */
export async function inheritOwner(file: PathLike, folder: PathLike): Promise<void> {
  if (process.getuid?.() !== 0) return
  const { uid, gid } = await fs.stat(folder)
  if (uid !== 0) await changeOwner(file, uid, gid)
}

async function changeOwner(file: PathLike, uid: number, gid: number): Promise<boolean> {
  try {
    await fs.lchown(file, uid, gid)
    return true
  } catch (error) {
    if (hasErrno(error, 'EPERM', 'EINVAL', 'ENOTSUP')) return false
    throw error
  }
}
