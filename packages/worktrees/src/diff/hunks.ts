import { type Hunk, TenutoError } from '@tenuto/contracts'
import type { Entry, Store } from '../store/store.ts'
import type { FileChange } from './diff.ts'
import { splitLines } from './lines.ts'

/** A file larger than this on either side is listed and applies whole, but shows no hunks. */
export const MAX_SHOWN_BYTES = 2 * 2 ** 20

const HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,\d+)? @@/
const NOT_ASCII = /[\x80-\xff]/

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
  const readable = (raw: string): string => (NOT_ASCII.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw)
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

/** The file's old content, with the new text of each of `hunks`, which are in order. */
export function applyHunks(content: Buffer, hunks: { hunk: RawHunk; lines: string[] }[]): Buffer {
  const oldLines = splitLines(content)
  const pieces: string[][] = []
  let next = 0
  for (const { hunk, lines } of hunks) {
    // A hunk that removes nothing names the line before it.
    const start = hunk.oldCount === 0 ? hunk.old_start : hunk.old_start - 1
    pieces.push(oldLines.slice(next, start), lines)
    next = start + hunk.oldCount
  }
  const all = [...pieces, oldLines.slice(next)].flat()
  // A last line with no ending needs one once another follows it.
  const ending = all[0]?.endsWith('\r\n') ? '\r\n' : '\n'
  return Buffer.from(
    all.map((line, at) => (line.endsWith('\n') || at === all.length - 1 ? line : line + ending)).join(''),
    'latin1',
  )
}

/**
 * A hunk's new lines, with their endings, if only the changes at the places that `isMade` names are made. Where lines
 * replace others, the first goes with the first, so that one pair can be taken alone.
 */
export function linesWith({ lines }: Pick<Hunk, 'lines'>, isMade: (at: number) => boolean): string[] {
  const result: string[] = []
  let removed: (string | null)[] = []
  let added: (string | null)[] = []
  const endRun = (): void => {
    for (let at = 0; at < Math.max(removed.length, added.length); at++)
      result.push(...[removed[at] ?? [], added[at] ?? []].flat())
    removed = []
    added = []
  }
  for (const [at, line] of lines.entries()) {
    const text = line.slice(1) + (lines[at + 1]?.startsWith('\\') ? '' : '\n')
    if (line[0] === '-') removed.push(isMade(at) ? null : text)
    else if (line[0] === '+') added.push(isMade(at) ? text : null)
    else if (line[0] === ' ') {
      endRun()
      result.push(text)
    }
  }
  endRun()
  return result
}

/** A hunk's new lines as a person rewrote them. What they left alone keeps its bytes. Throws `invalid_request`. */
export function editedLines(hunk: RawHunk, edited: string[]): string[] {
  const bare = (line: string): string => line.replace(/\r$/, '')
  const old = hunk.lines.filter((line) => /^[ -]/.test(line))
  const ending = hunk.lines.some((line) => line[0] !== '-' && line.endsWith('\r')) ? '\r' : ''
  const added = new Map(hunk.lines.map((raw) => [bare(Buffer.from(raw, 'latin1').toString()), raw]))
  let next = 0
  const lines = edited.map((line) => {
    if (line[0] === '\\') return line
    if (line[0] === '+') return added.get(bare(line)) ?? Buffer.from(bare(line) + ending).toString('latin1')
    const raw = old[next++] ?? ''
    const isSame =
      /^[ -]/.test(line) && Buffer.from(raw.slice(1), 'latin1').toString().trimEnd() === line.slice(1).trimEnd()
    if (!isSame || !raw) throw misfit(line)
    return line[0] + raw.slice(1)
  })
  if (next < old.length) throw misfit(Buffer.from(old[next] ?? '', 'latin1').toString())
  return linesWith({ lines }, () => true)
}

function misfit(line: string): TenutoError {
  const advice = 'Leave the lines that start with a space or - as they are, but for that sign.'
  return new TenutoError(
    'invalid_request',
    `The edited hunk does not fit the file at "${line.slice(0, 80)}". ${advice}`,
  )
}
