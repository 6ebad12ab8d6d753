import type { Hunk } from '@tenuto/contracts'
import type { Entry, Store } from '../store/store.ts'
import type { FileChange } from './diff.ts'
import { splitLines } from './lines.ts'

/** A file larger than this on either side is listed and applies whole, but shows no hunks. */
export const MAX_SHOWN_BYTES = 2 * 2 ** 20

const HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,\d+)? @@/

/** Its text holds one character for each byte, so that a file in any encoding is cut and joined exactly. */
export interface RawHunk extends Hunk {
  oldCount: number
}

/** Null for a file that is too large to show. */
export async function readRawHunks(store: Store, file: FileChange): Promise<RawHunk[] | null> {
  if (file.binary || file.before?.id === file.after?.id) return []
  const idOf = async (entry: Entry | null): Promise<string> => entry?.id ?? store.writeBlob(Buffer.alloc(0))
  const ids = [await idOf(file.before), await idOf(file.after)]
  if ((await store.sizes(ids)).some((size) => (size ?? 0) > MAX_SHOWN_BYTES)) return null
  const patch = await store.git.bytes(['diff', '--unified=3', '--text', '--no-ext-diff', '--no-textconv', ...ids, '--'])
  return parseHunks(patch.toString('latin1'), file.digest)
}

/** The hunks as a person reads them, or null for a file that is too large to show. */
export async function readHunks(store: Store, file: FileChange): Promise<Hunk[] | null> {
  const readable = (raw: string): string => Buffer.from(raw, 'latin1').toString()
  const hunks = await readRawHunks(store, file)
  if (!hunks) return null
  return hunks.map(({ id, header, old_start, new_start, lines }) => ({
    id,
    header: readable(header),
    old_start,
    new_start,
    lines: lines.map(readable),
  }))
}

function parseHunks(patch: string, digest: string): RawHunk[] {
  const hunks: RawHunk[] = []
  for (const line of patch.split('\n').slice(0, -1)) {
    const header = HEADER.exec(line)
    if (!header) {
      hunks.at(-1)?.lines.push(line)
      continue
    }
    const starts = { old_start: Number(header[1]), new_start: Number(header[3]) }
    hunks.push({
      id: `${digest}-${hunks.length}`,
      header: line,
      ...starts,
      oldCount: Number(header[2] ?? 1),
      lines: [],
    })
  }
  return hunks
}

/** The digest of the file that a hunk belongs to. */
export function digestOfHunk(id: string): string {
  return id.split('-')[0] ?? ''
}

/** Applies some of a file's hunks, in order, to its old content. */
export function applyHunks(content: Buffer, hunks: RawHunk[]): Buffer {
  const oldLines = splitLines(content)
  let text = ''
  let next = 0
  for (const hunk of hunks) {
    // A hunk that removes nothing names the line before it.
    const start = hunk.oldCount === 0 ? hunk.old_start : hunk.old_start - 1
    text += oldLines.slice(next, start).join('') + newText(hunk)
    next = start + hunk.oldCount
  }
  return Buffer.from(text + oldLines.slice(next).join(''), 'latin1')
}

function newText({ lines }: RawHunk): string {
  const ending = (at: number): string => (lines[at + 1]?.startsWith('\\') ? '' : '\n')
  return lines.map((line, at) => (/^[ +]/.test(line) ? line.slice(1) + ending(at) : '')).join('')
}
