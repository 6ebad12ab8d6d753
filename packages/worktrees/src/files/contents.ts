import { createHash } from 'node:crypto'
import { createReadStream, type PathLike } from 'node:fs'
import fs from 'node:fs/promises'

// A file may be of any size, so these read it a piece at a time.

type Content = AsyncIterable<Buffer> | Iterable<Buffer>

export async function readStart(content: Content, most: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of content) {
    chunks.push(chunk)
    size += chunk.length
    if (size >= most) break
  }
  return Buffer.concat(chunks, Math.min(size, most))
}

/** The id that the bytes of a file or a symlink would have as a blob, in a repo whose ids are as long as `like`. */
export async function blobIdOf(file: PathLike, like = ''): Promise<string> {
  const stat = await fs.lstat(file)
  const content: Content = stat.isSymbolicLink() ? [await fs.readlink(file, 'buffer')] : createReadStream(file)
  const hash = createHash(like.length === 40 ? 'sha1' : 'sha256').update(`blob ${stat.size}\0`)
  for await (const chunk of content) hash.update(chunk)
  return hash.digest('hex')
}

/** The same bytes in blocks of one size. The last may be shorter. */
export async function* inBlocks(content: Content, size: number): AsyncGenerator<Buffer, undefined> {
  let held: Buffer = Buffer.alloc(0)
  for await (const chunk of content) {
    for (held = Buffer.concat([held, chunk]); held.length >= size; held = held.subarray(size)) {
      yield held.subarray(0, size)
    }
  }
  if (held.length > 0) yield held
}
