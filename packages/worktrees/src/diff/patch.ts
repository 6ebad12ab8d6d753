import { fairShare } from '@tenuto/contracts'
import { namePaths } from '../files/file-names.ts'
import { MAX_TEXT_BYTES, type Store } from '../store/store.ts'
import { listChanges } from './diff.ts'

const DIFF = ['diff-tree', '-r', '--no-ext-diff', '--no-textconv', '--patch', '--find-renames']
/** No line of a file's own can read so, since each has a sign before it. */
const FILE_START = '\ndiff --git '
const NEWLINE = 0x0a
/** With less than this for each file, none would say anything, so the later ones are left out. */
const SMALLEST_SHARE = 1000
/** Room for the note under a file that is cut. */
const NOTE_BYTES = 100

/** A whole patch that `git apply` takes. Without `binary` it only names binary files, which suits a reader. */
export function streamPatch(store: Store, from: string, to: string, { binary = true } = {}): AsyncGenerator<Buffer> {
  return store.git.stream([...DIFF, ...(binary ? ['--binary'] : []), from, to, '--'])
}

/**
 * A patch to read, of about `maxBytes` at most, whatever the size of the changes. Files share the room evenly, so a
 * short one stays whole beside a long one, and each cut leaves a note.
 */
export async function readPatch(store: Store, from: string, to: string, maxBytes: number): Promise<string> {
  const excerpts = new Excerpts(maxBytes)
  // Git then takes a larger file for a binary, and does not load it.
  const env = {
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: 'core.bigFileThreshold',
    GIT_CONFIG_VALUE_0: `${MAX_TEXT_BYTES}`,
  }
  for await (const { bytes, startsFile } of byFile(store.git.stream([...DIFF, from, to, '--'], { env }))) {
    excerpts.add(bytes, startsFile)
  }
  const patch = excerpts.text()
  const large = /^(Binary files |\[\d+ more changed)/m.test(patch) ? await largeFiles(store, from, to) : []
  if (large.length === 0) return patch
  return `${patch}[Too large to compare, so listed as binary: ${namePaths(large)}. Read parts of the files themselves.]\n`
}

async function largeFiles(store: Store, from: string, to: string): Promise<string[]> {
  const edited = (await listChanges(store, from, to)).filter(({ before, after }) => before?.id !== after?.id)
  const sides = edited.flatMap(({ path, before, after }) =>
    [before, after].flatMap((side) => (side ? { ...side, path } : [])),
  )
  const sizes = await store.sizes(sides.map(({ id }) => id))
  return [...new Set(sides.filter((_, at) => (sizes[at] ?? 0) > MAX_TEXT_BYTES).map(({ path }) => path))]
}

/** The same bytes, in pieces that each lie within one file's part of the patch. */
async function* byFile(patch: AsyncIterable<Buffer>): AsyncGenerator<{ bytes: Buffer; startsFile: boolean }> {
  let held: Buffer = Buffer.alloc(0)
  let startsFile = true
  for await (const chunk of patch) {
    held = Buffer.concat([held, chunk])
    for (let at = held.indexOf(FILE_START); at !== -1; at = held.indexOf(FILE_START)) {
      yield { bytes: held.subarray(0, at + 1), startsFile }
      held = held.subarray(at + 1)
      startsFile = true
    }
    // The start of the next file may straddle two chunks.
    if (held.length <= FILE_START.length) continue
    yield { bytes: held.subarray(0, -FILE_START.length), startsFile }
    held = held.subarray(-FILE_START.length)
    startsFile = false
  }
  if (held.length > 0) yield { bytes: held, startsFile }
}

/** The start of each file's patch. The share of each shrinks as more arrives, so it holds at most twice its room. */
class Excerpts {
  readonly #files: { pieces: Buffer[]; size: number }[] = []
  #leftOut = 0
  #share = Number.POSITIVE_INFINITY
  #addedSinceCut = 0

  constructor(private readonly room: number) {}

  add(bytes: Buffer, startsFile: boolean): void {
    if (startsFile && this.#share <= SMALLEST_SHARE) this.#leftOut++
    else if (startsFile) this.#files.push({ pieces: [], size: 0 })
    const file = this.#files.at(-1)
    if (!file || this.#leftOut > 0) return
    const kept = Buffer.from(bytes.subarray(0, Math.max(0, this.#share - file.size)))
    if (kept.length > 0) file.pieces.push(kept)
    file.size += bytes.length
    this.#addedSinceCut += kept.length
    if (this.#addedSinceCut > this.room) this.#cut()
  }

  text(): string {
    this.#cut()
    let left = this.room
    const shown = this.#files.filter(({ size }) => {
      left -= Math.min(size, this.#share)
      return left >= 0
    })
    const missing = this.#leftOut + this.#files.length - shown.length
    const rest = missing > 0 ? `[${missing} more changed files are left out of this patch.]\n` : ''
    return shown.map(({ pieces, size }) => this.#excerpt(Buffer.concat(pieces), size)).join('') + rest
  }

  #cut(): void {
    const sizes = this.#files.map(({ size }) => size)
    this.#share = Math.max(SMALLEST_SHARE, fairShare(sizes, this.room))
    for (const file of this.#files) file.pieces = [Buffer.concat(file.pieces, Math.min(file.size, this.#share))]
    this.#addedSinceCut = 0
  }

  #excerpt(start: Buffer, size: number): string {
    if (start.length === size) return start.toString()
    const end = start.lastIndexOf(NEWLINE, -NOTE_BYTES) + 1 || start.length - NOTE_BYTES
    const note = `[${size - end} more bytes of this file's patch are cut. Read the file for the rest.]`
    return `${start.toString('utf8', 0, end).trimEnd()}\n${note}\n`
  }
}
