import { TenutoError } from '@tenuto/contracts'
import { MAX_TEXT_BYTES, type Store } from '../store/store.ts'

const HEADER = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/gm

/** Lines that were replaced, counted from 0. An insertion removes none, and a deletion adds none. */
interface Edit {
  from: number
  removed: number
  to: number
  added: number
}

/** Two versions of a file, as lines with their endings and one character for each byte. */
export interface LineDiff {
  before: string[]
  after: string[]
  edits: Edit[]
}

export function splitLines(content: Buffer): string[] {
  return content.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? []
}

/** Compares two blobs. Throws `too_large`. */
export async function diffLines(store: Store, from: string, to: string, flags: string[] = []): Promise<LineDiff> {
  if ((await store.sizes([from, to])).some((size) => (size ?? 0) > MAX_TEXT_BYTES)) {
    throw new TenutoError('too_large', 'A file of over 8 MiB cannot be compared line by line. Edit it by hand.')
  }
  const [before, after, patch] = await Promise.all([
    store.readBlob(from),
    store.readBlob(to),
    store.git.bytes(['diff', '--unified=0', '--text', '--no-ext-diff', '--no-textconv', ...flags, from, to, '--']),
  ])
  // A side with no lines names the line before it.
  const startOf = (line: string | undefined, count: number): number => Number(line) - (count > 0 ? 1 : 0)
  const headers = patch.toString('latin1').replaceAll('\r', '').matchAll(HEADER)
  const edits = [...headers].map(([, oldStart, oldCount = '1', newStart, newCount = '1']) => {
    const [removed, added] = [Number(oldCount), Number(newCount)]
    return { from: startOf(oldStart, removed), removed, to: startOf(newStart, added), added }
  })
  return { before: splitLines(before), after: splitLines(after), edits }
}

/** For each line of `before`, where it is in `after`, or null if it was removed. */
function placesOf({ before, edits }: LineDiff): (number | null)[] {
  const places: (number | null)[] = []
  let next = 0
  for (const { from, removed, added } of [...edits, { from: before.length, removed: 0, added: 0 }]) {
    while (places.length < from) places.push(next++)
    while (places.length < from + removed) places.push(null)
    next += added
  }
  return places
}

/** Where a line is now, counted from 1. One that was moved is found if no other added line reads the same. */
export function followLine(diff: LineDiff, line: number): number | null {
  const place = placesOf(diff)[line - 1] ?? null
  if (place !== null) return place + 1
  const text = diff.before[line - 1]?.trim()
  const added = diff.edits.flatMap(({ to, added }) => Array.from({ length: added }, (_, at) => to + at))
  const [only, another] = added.filter((at) => diff.after[at]?.trim() === text)
  return text && only !== undefined && another === undefined ? only + 1 : null
}

/** Makes the edits of `change` in `own.after`, line by line, whatever stands beside them. Both start from one file. */
export function replayEdits(change: LineDiff, own: LineDiff): Buffer {
  const places = placesOf(own)
  // For each gap between the old lines, the place just after the last line before it that is still there.
  const gaps = [0]
  for (const place of places) gaps.push(place === null ? (gaps.at(-1) ?? 0) : place + 1)
  const removed = new Set(change.edits.flatMap(({ from, removed }) => places.slice(from, from + removed)))
  const inserted = new Map<number, string>()
  for (const { from, removed, to, added } of change.edits) {
    const gap = gaps[from + removed] ?? 0
    inserted.set(gap, (inserted.get(gap) ?? '') + change.after.slice(to, to + added).join(''))
  }
  const pieces = [...own.after, ''].flatMap((line, at) => [inserted.get(at) ?? '', removed.has(at) ? '' : line])
  const ended = pieces
    .filter(Boolean)
    .map((piece, at, all) => (piece.endsWith('\n') || !all[at + 1] ? piece : `${piece}\n`))
  return Buffer.from(ended.join(''), 'latin1')
}
