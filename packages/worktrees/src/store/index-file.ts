import { readFileSync } from 'node:fs'
import { ifPresentNow, statNow } from '../files/disk.ts'
import { ancestorsOf, decodePath, encodePath } from '../files/file-names.ts'
import { isObjectId } from '../git/repo.ts'
import { hashLike } from './loose-objects.ts'

/** About 100,000 files. A larger index would hold up the event loop, and is left to git. */
const MAX_BYTES = 8 * 2 ** 20
/** The signature, and version 2: the one that git writes unless an entry is sparse or only intended. */
const HEADER = 'DIRC\0\0\0\x02'
const FIRST_ENTRY_AT = 12
const MODE_AT = 24
const OWNER_AT = 28
const ID_AT = 40
const ASSUME_UNCHANGED = 0x8000
const CONFLICT_STAGE = 0x3000
const NAME_LENGTH = 0xfff
const SUBMODULE = 0o160000

/** What git remembers of a folder. It drops the `id` when an entry in the folder changes. */
export interface CachedTree {
  id: string | null
  /** The number of entries under it, at any depth. */
  count: number
  folders: Map<string, CachedTree>
}

/** Git's index, read with no process. The names and ids that it gives hold one byte in each character. */
export class IndexFile {
  readonly count: number
  /** No entry is a submodule, or is assumed to be unchanged. */
  isOrdinary = true
  cachedTree: CachedTree | undefined
  /** Where each entry starts, and then where the last one ends. */
  readonly #starts: Uint32Array
  readonly #idBytes: number

  private constructor(
    readonly bytes: Buffer,
    readonly like: string,
  ) {
    this.count = bytes.readUInt32BE(HEADER.length)
    this.#starts = new Uint32Array(Math.min(this.count, bytes.length >> 6) + 1)
    this.#idBytes = like.length / 2
  }

  /** Null for one that is missing, torn, split, large, in conflict or of another version. `like` is any id of its repo. */
  static read(file: string, like: string | null | undefined): IndexFile | null {
    if (!like || !isObjectId(like)) return null
    const bytes = (statNow(file)?.size ?? Infinity) <= MAX_BYTES && ifPresentNow(() => readFileSync(file))
    return bytes ? IndexFile.#parse(bytes, like) : null
  }

  static #parse(bytes: Buffer, like: string): IndexFile | null {
    if (bytes.length < FIRST_ENTRY_AT || bytes.toString('latin1', 0, HEADER.length) !== HEADER) return null
    const index = new IndexFile(bytes, like)
    const end = index.#findEntries()
    return end !== null && index.#readExtensions(end) ? index : null
  }

  /** Empty past the last entry. */
  name(entry: number): string {
    if (entry >= this.count) return ''
    const at = (this.#starts[entry] ?? 0) + ID_AT + this.#idBytes + 2
    return this.bytes.toString('latin1', at, this.bytes.indexOf(0, at))
  }

  mode(entry: number): string {
    return this.bytes.readUInt32BE((this.#starts[entry] ?? 0) + MODE_AT).toString(8)
  }

  id(entry: number): string {
    const at = (this.#starts[entry] ?? 0) + ID_AT
    return this.bytes.toString('latin1', at, at + this.#idBytes)
  }

  get checksum(): string {
    return this.bytes.toString('hex', this.bytes.length - this.#idBytes)
  }

  /** The top as an empty path, and every folder with a slash at its end. */
  folders(): string[] {
    const found = new Set([''])
    for (let entry = 0; entry < this.count; entry++) {
      const name = this.name(entry)
      for (let end = name.lastIndexOf('/'); end > 0; end = name.lastIndexOf('/', end - 1)) {
        if (found.size === found.add(name.slice(0, end + 1)).size) break
      }
    }
    return [...found].map((folder) => decodePath(Buffer.from(folder, 'latin1')))
  }

  has(path: string): boolean {
    const name = nameOf(path)
    return this.name(this.#seek(name)) === name
  }

  hasFolder(path: string): boolean {
    const start = nameOf(`${path}/`)
    return this.name(this.#seek(start)).startsWith(start)
  }

  /** The bytes of an index of these paths alone. It has no times or sizes, so git reads each file again. */
  only(paths: string[]): Buffer {
    const entries = sortedNames(paths).flatMap((name) => {
      const at = this.#seek(name)
      const entry = this.name(at) === name && Buffer.from(this.#slice(at, at + 1))
      return entry ? [entry.fill(0, 0, MODE_AT).fill(0, OWNER_AT, ID_AT)] : []
    })
    return this.#assemble(entries.length, entries)
  }

  /** An index in which these paths are as `other` has them, or are left out. */
  replace(paths: string[], other: IndexFile): IndexFile | null {
    const parts: Buffer[] = []
    const names = sortedNames(paths)
    let [copied, count] = [0, this.count]
    for (const name of names) {
      const [own, theirs] = [this.#seek(name), other.#seek(name)]
      const [leaving, coming] = [Number(this.name(own) === name), Number(other.name(theirs) === name)]
      parts.push(this.#slice(copied, own), other.#slice(theirs, theirs + coming))
      copied = own + leaving
      count += coming - leaving
    }
    parts.push(this.#slice(copied, this.count))
    if (this.cachedTree) {
      const text = formatCachedTree(this.cachedTree, new Set(['', ...names.flatMap(ancestorsOf)]))
      parts.push(Buffer.from('TREE'), fourBytes(text.length), Buffer.from(text, 'latin1'))
    }
    return IndexFile.#parse(this.#assemble(count, parts), this.like)
  }

  #assemble(count: number, parts: Buffer[]): Buffer {
    const bytes = Buffer.concat([Buffer.from(HEADER), fourBytes(count), ...parts, Buffer.alloc(this.#idBytes)])
    const end = bytes.length - this.#idBytes
    hashLike(this.like).update(bytes.subarray(0, end)).digest().copy(bytes, end)
    return bytes
  }

  #slice(first: number, end: number): Buffer {
    return this.bytes.subarray(this.#starts[first], this.#starts[end])
  }

  /** The entry with this name, or else the first after it. */
  #seek(name: string): number {
    let [low, high] = [0, this.count]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.name(middle) < name) low = middle + 1
      else high = middle
    }
    return low
  }

  /** Gives where they end. */
  #findEntries(): number | null {
    const { bytes, count } = this
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    const nameAt = ID_AT + this.#idBytes + 2
    let at = FIRST_ENTRY_AT
    for (let entry = 0; entry < count; entry++) {
      if (at + nameAt >= bytes.length) return null
      const flags = view.getUint16(at + nameAt - 2)
      const length = flags & NAME_LENGTH
      if (flags & CONFLICT_STAGE || length === 0 || length === NAME_LENGTH) return null
      if (flags & ASSUME_UNCHANGED || view.getUint32(at + MODE_AT) === SUBMODULE) this.isOrdinary = false
      this.#starts[entry] = at
      // One to eight zeros fill an entry up to a multiple of eight bytes.
      at += (nameAt + length + 8) & ~7
    }
    this.#starts[count] = at
    return at
  }

  /** False if one is needed to make sense of the entries, which git tells by a name with no capital. */
  #readExtensions(start: number): boolean {
    const end = this.bytes.length - this.#idBytes
    let at = start
    while (at + 8 <= end) {
      const name = this.bytes.toString('latin1', at, at + 4)
      const next = at + 8 + this.bytes.readUInt32BE(at + 4)
      if (!/^[A-Z]/.test(name)) return false
      if (name === 'TREE') this.cachedTree = readCachedTree(this.bytes.toString('latin1', at + 8, next), this.#idBytes)
      at = next
    }
    return at === end
  }
}

/** Each folder is its name, its counts of entries and of folders, its id unless the first is -1, and then those folders. */
function readCachedTree(text: string, idBytes: number): CachedTree | undefined {
  const head = /([^\0]*)\0(-?\d+) (\d+)\n/y
  const readInto = (siblings: Map<string, CachedTree>): boolean => {
    const [, name, entries, inner] = head.exec(text) ?? []
    if (name === undefined) return false
    const [count, idAt] = [Number(entries), head.lastIndex]
    if (count >= 0) head.lastIndex += idBytes
    const folders = new Map<string, CachedTree>()
    siblings.set(name, { id: count > 0 ? text.slice(idAt, head.lastIndex) : null, count, folders })
    for (let left = Number(inner); left > 0; left--) if (!readInto(folders)) return false
    return true
  }
  const top = new Map<string, CachedTree>()
  return readInto(top) ? top.get('') : undefined
}

/** The folders at the paths `changed` lose their ids. */
function formatCachedTree({ id, count, folders }: CachedTree, changed: Set<string>, path = '', name = ''): string {
  const head = id && !changed.has(path) ? `${count} ${folders.size}\n${id}` : `-1 ${folders.size}\n`
  const inner = [...folders].map(([each, tree]) =>
    formatCachedTree(tree, changed, path ? `${path}/${each}` : each, each),
  )
  return `${name}\0${head}${inner.join('')}`
}

function nameOf(path: string): string {
  return encodePath(path).toString('latin1')
}

function sortedNames(paths: string[]): string[] {
  return [...new Set(paths)].map(nameOf).sort()
}

function fourBytes(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}

export function hexOf(id: string): string {
  return Buffer.from(id, 'latin1').toString('hex')
}
