import { execFile } from 'node:child_process'
import { type PathLike, statfsSync } from 'node:fs'
import os from 'node:os'
import { promisify } from 'node:util'
import { ifPresent, inBatches, statOf, syncToDisk } from './disk.ts'

/** Fewer are not worth a write of everything else that the file system holds back. */
const MANY_FILES = 256
/** ext4, XFS and Btrfs. Others, such as those of FUSE, may take `syncfs` for a hint. */
const WHOLE_SYNC = [0xef53, 0x58465342, 0x9123683e]

/**
 * Puts on disk those of `files` that are there. Many go in one sync of the file system that holds `folder`,
 * which is several times faster. That may have much else to write, so they are synced one by one until it has ended.
 */
export async function syncAllToDisk(files: PathLike[], folder: string): Promise<void> {
  let syncedDevice: number | undefined
  if (files.length >= MANY_FILES) {
    // If it fails, every file is synced by itself, and reports its own error.
    syncFileSystem(folder).then(
      (device) => (syncedDevice = device),
      () => {},
    )
  }
  await inBatches(files, async (file) => {
    const stat = await statOf(file)
    if (stat?.isFile() && stat.dev !== syncedDevice) await ifPresent(syncToDisk(file))
  })
}

/** Gives the device whose files are now on disk, if that is certain. Linux reports a failed write since 5.8. */
async function syncFileSystem(folder: string): Promise<number | undefined> {
  const isRecent = process.platform === 'linux' && os.release().localeCompare('5.8', 'en', { numeric: true }) >= 0
  if (!isRecent || !WHOLE_SYNC.includes(statfsSync(folder).type >>> 0)) return undefined
  await promisify(execFile)('sync', ['-f', folder])
  // Without a journal, ext4 writes its last blocks after it has flushed the disk's cache.
  await syncToDisk(folder)
  return (await statOf(`${folder}/.`))?.dev
}
