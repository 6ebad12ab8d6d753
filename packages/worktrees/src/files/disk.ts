import { randomUUID } from 'node:crypto'
import {
  closeSync,
  fstatSync,
  fsync,
  lstatSync,
  mkdirSync,
  openSync,
  type PathLike,
  readFileSync,
  readSync,
  renameSync,
  type Stats,
  statfsSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { setImmediate as nextLoop } from 'node:timers/promises'
import { promisify } from 'node:util'
import { ancestorsOf, onDisk } from './file-names.ts'

/** ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs. */
const LOCAL_FILE_SYSTEMS = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x01021994, 0x794c7630]

/** Known only on Linux. On a network's or a host's share, a write may raise no event and move no folder's time. */
export function isOnLocalDisk(folder: string): boolean {
  return process.platform === 'linux' && LOCAL_FILE_SYSTEMS.includes(statfsSync(folder).type >>> 0)
}

export function hasErrno(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code))
}

/** Gives null in place of the error for a file that is not there. */
export async function ifPresent<T>(work: Promise<T>): Promise<T | null> {
  try {
    return await work
  } catch (error) {
    if (hasErrno(error, 'ENOENT', 'ENOTDIR')) return null
    throw error
  }
}

/** The same for the few small files that every turn looks at first, where the thread pool costs more than the read. */
export function ifPresentNow<T>(work: () => T): T | null {
  try {
    return work()
  } catch (error) {
    if (hasErrno(error, 'ENOENT', 'ENOTDIR')) return null
    throw error
  }
}

export function readSmallFile(file: string): string | null {
  return ifPresentNow(() => statSync(file, { throwIfNoEntry: false }) && readFileSync(file, 'utf8')) ?? null
}

/** Spares the thread pool too: an apply looks at a dozen paths for each file that it writes. */
export async function statOf(file: PathLike): Promise<Stats | null> {
  return statNow(file)
}

export function statNow(file: PathLike): Stats | null {
  return ifPresentNow(() => lstatSync(file, { throwIfNoEntry: false })) ?? null
}

/** The first of a path's folders that is really a file or a symlink. */
export async function blockingAncestor(root: string, file: string): Promise<string | null> {
  for (const ancestor of ancestorsOf(file)) {
    const stat = await statOf(onDisk(root, ancestor))
    if (!stat) return null
    if (!stat.isDirectory()) return ancestor
  }
  return null
}

/** Like `statOf`, but what lies beyond a symlink is not there. */
export async function statInside(root: string, file: string): Promise<Stats | null> {
  return (await blockingAncestor(root, file)) ? null : statOf(onDisk(root, file))
}

/** Only the wait for the disk is worth a trip to the thread pool. */
export async function syncToDisk(file: PathLike): Promise<void> {
  const handle = openSync(file, 'r')
  try {
    await promisify(fsync)(handle)
  } finally {
    closeSync(handle)
  }
}

/** A reader sees the old content or the new, never a part. With `durable`, so does one after a power cut. */
export async function replaceFile(file: string, content: string | Buffer, { durable = false } = {}): Promise<void> {
  const folder = path.dirname(file)
  // Git skips a `.lock` file, should a crash leave one among its refs.
  const temporary = path.join(folder, `${randomUUID()}.lock`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(temporary, content)
  if (durable) await syncToDisk(temporary)
  renameSync(temporary, file)
  if (durable) await syncToDisk(folder)
}

/** Makes `to` a copy of `from`, or removes it if there is no `from`. */
export async function mirrorFile(from: string, to: string): Promise<void> {
  const content = await ifPresent(fs.readFile(from))
  await (content ? replaceFile(to, content) : fs.rm(to, { force: true }))
}

/** Makes `to` a symlink to `from`, if there is a `from`. */
export async function mirrorAsLink(from: string, to: string): Promise<void> {
  if (!(await statOf(from)) || (await ifPresent(fs.realpath(to))) === (await ifPresent(fs.realpath(from)))) return
  const temporary = `${to}.${randomUUID()}`
  await fs.symlink(from, temporary)
  await fs.rename(temporary, to)
}

/** Keeps the file's time, by which git tells which entries it may trust. False if there is no such index. */
export async function copyIndex(from: string, to: string): Promise<boolean> {
  const stat = await ifPresent(fs.stat(from))
  if (!stat) return false
  await fs.copyFile(from, to)
  await fs.utimes(to, stat.atime, Math.floor(stat.mtimeMs / 1000))
  return true
}

/** The checksum that git ends an index with, which tells without a process whether it has changed. */
export function indexChecksum(index: string): string | null {
  const handle = ifPresentNow(() => openSync(index, 'r'))
  if (handle === null) return null
  try {
    const tail = Buffer.alloc(20)
    readSync(handle, tail, 0, tail.length, Math.max(0, fstatSync(handle).size - tail.length))
    return tail.toString('hex')
  } finally {
    closeSync(handle)
  }
}

/** Copies a file with its permissions, or a symlink as a symlink. */
export async function copyEntry(from: PathLike, to: PathLike, stat: Stats): Promise<void> {
  if (stat.isSymbolicLink()) await fs.symlink(await fs.readlink(from, 'buffer'), to)
  else await fs.copyFile(from, to, fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL)
}

/** Also removes folders that a tool left read-only, as Go's module cache is. */
export async function removeFolder(folder: string): Promise<void> {
  const remove = (): Promise<void> => fs.rm(folder, { recursive: true, force: true, maxRetries: 3 })
  try {
    await remove()
  } catch (error) {
    if (!hasErrno(error, 'EACCES', 'EPERM')) throw error
    await makeWritable(folder)
    await remove()
  }
}

async function makeWritable(folder: string): Promise<void> {
  await ifPresent(fs.chmod(folder, 0o700))
  for (const entry of (await ifPresent(fs.readdir(folder, { withFileTypes: true }))) ?? []) {
    if (entry.isDirectory()) await makeWritable(path.join(folder, entry.name))
  }
}

export async function folderBytes(folder: string): Promise<number> {
  const names = (await ifPresent(fs.readdir(folder))) ?? []
  const stats = await Promise.all(names.map((name) => statOf(path.join(folder, name))))
  let total = 0
  for (const [at, name] of names.entries()) {
    const stat = stats[at]
    if (stat) total += stat.isDirectory() ? await folderBytes(path.join(folder, name)) : stat.blocks * 512
  }
  return total
}

/** Works through many files a few at a time. When one fails, the rest of its batch ends before the error is thrown. */
export async function inBatches<T, R>(items: T[], work: (item: T, at: number) => Promise<R>): Promise<R[]> {
  const size = 64
  const results: R[] = []
  for (let start = 0; start < items.length; start += size) {
    if (start > 0) await nextLoop()
    results.push(...(await allOf(items.slice(start, start + size).map((item, at) => work(item, start + at)))))
  }
  return results
}

/** Like `Promise.all`, but no work is still under way when it throws, and of several errors it throws the first listed. */
export async function allOf<T extends readonly unknown[] | []>(
  works: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  for (const outcome of await Promise.allSettled(works)) if (outcome.status === 'rejected') throw outcome.reason
  return Promise.all(works)
}
