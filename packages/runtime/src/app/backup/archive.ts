import { createReadStream, createWriteStream } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { PassThrough, type Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import { TenutoError } from '@tenuto/contracts'
import { ifPresent } from '@tenuto/worktrees'
import { extract, type Pack, pack } from 'tar-stream'

/** A file or folder on disk, and its name in an archive. */
export interface Member {
  name: string
  file: string
  isFolder: boolean
}

/** A gzipped tar of `members`, which are read as the stream is. One that is gone by then is left out. */
export function packArchive(members: AsyncIterable<Member>): Readable {
  const tar = pack()
  const archive = new PassThrough()
  const fill = async (): Promise<void> => {
    for await (const member of members) await addMember(tar, member)
    tar.finalize()
  }
  // Most of the bytes are git's, and compressed already.
  Promise.all([fill(), pipeline(tar, createGzip({ level: 1 }), archive)]).catch((error) => archive.destroy(error))
  return archive
}

async function addMember(tar: Pack, { name, file, isFolder }: Member): Promise<void> {
  if (isFolder) return void tar.entry({ name, type: 'directory', mode: 0o700 }, '')
  const handle = await ifPresent(fs.open(file))
  if (!handle) return
  try {
    const { size, mode, mtime } = await handle.stat()
    if (size === 0) return void tar.entry({ name, mode, mtime }, '')
    await pipeline(handle.createReadStream({ end: size - 1, autoClose: false }), tar.entry({ name, size, mode, mtime }))
  } finally {
    await handle.close()
  }
}

/** Unpacks into an empty folder and syncs each file. Anything but plain files and folders inside it is refused. */
export async function unpackArchive(file: string, folder: string): Promise<void> {
  const tar = extract()
  const drain = async (): Promise<void> => {
    for await (const entry of tar) {
      const { name, type, mode = 0o600 } = entry.header
      const target = path.resolve(folder, name)
      if (!`${target}/`.startsWith(`${folder}/`) || (type !== 'file' && type !== 'directory')) {
        throw new TenutoError(
          'unsafe_path',
          `${file} holds "${name}", which no backup of Tenuto does. Nothing was restored.`,
        )
      }
      await fs.mkdir(type === 'file' ? path.dirname(target) : target, { recursive: true })
      if (type === 'file') await pipeline(entry, createWriteStream(target, { mode: mode & 0o777, flush: true }))
      else entry.resume()
    }
  }
  const [read, drained] = await Promise.allSettled([pipeline(createReadStream(file), createGunzip(), tar), drain()])
  if (drained.status === 'rejected') throw drained.reason
  if (read.status === 'rejected') throw read.reason
}
