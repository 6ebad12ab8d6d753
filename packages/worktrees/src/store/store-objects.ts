import { readStart } from '../files/contents.ts'
import { joinRecords, splitEntry, splitRecords } from '../files/file-names.ts'
import type { Git } from '../git/git.ts'
import { compareTrees } from './compare-trees.ts'
import { fromLoose } from './loose-reader.ts'
import { asLines } from './reachable.ts'
import type { Entry } from './store.ts'

/** The most of one file that is held in memory to be read as lines. */
export const MAX_TEXT_BYTES = 8 * 2 ** 20

/** The blobs and trees of a store. Git is started for those that are packed, large or many. */
export class StoreObjects {
  constructor(
    readonly folder: string,
    readonly git: Git,
  ) {}

  writeBlob(content: Buffer): Promise<string> {
    return this.git.text(['hash-object', '-w', '--no-filters', '--stdin'], { input: content })
  }

  /** Only for a blob whose size is known to be small. */
  async readBlob(id: string): Promise<Buffer> {
    return this.#looseBlob(id) ?? this.git.bytes(['cat-file', 'blob', id])
  }

  async *streamBlob(id: string): AsyncGenerator<Buffer> {
    const loose = this.#looseBlob(id)
    if (!loose) yield* this.git.stream(['cat-file', 'blob', id])
    else if (loose.length > 0) yield loose
  }

  /** The content of each object, or null for one that the store lacks. */
  async readObjects(names: string[]): Promise<(Buffer | null)[]> {
    const loose = fromLoose(this, (reader) =>
      names.map((name) => {
        const id = reader.resolve(name)
        return id === null ? null : reader.read(id).body
      }),
    )
    if (loose) return loose
    const output = await this.git.bytes(['cat-file', '--batch=%(objectsize)'], { input: asLines(names) })
    let at = 0
    return names.map(() => {
      const start = output.indexOf('\n', at) + 1
      const size = Number(output.toString('latin1', at, start))
      at = Number.isNaN(size) ? start : start + size + 1
      return Number.isNaN(size) ? null : output.subarray(start, start + size)
    })
  }

  /** Null unless `file` is a file in the commit. */
  async findFile(commit: string, file: string): Promise<{ id: string; size: number } | null> {
    if (/\0|^\.\.?\//.test(file)) return null
    const loose = fromLoose(this, (reader) => {
      const id = reader.resolve(`${commit}:${file}`)
      if (id === null) return null
      const { type, body } = reader.read(id)
      return type === 'blob' ? { id, size: body.length } : null
    })
    if (loose !== undefined) return loose
    const line = await this.git.text(['cat-file', '--batch-check', '-z'], { input: joinRecords([`${commit}:${file}`]) })
    const [, id, size] = /^([0-9a-f]+) blob (\d+)$/.exec(line) ?? []
    return id ? { id, size: Number(size) } : null
  }

  /** The file's first `MAX_TEXT_BYTES`, or null unless it is a file in the commit. */
  async readFile(commit: string, file: string): Promise<Buffer | null> {
    const found = await this.findFile(commit, file)
    return found && readStart(this.streamBlob(found.id), MAX_TEXT_BYTES)
  }

  /** The size of each object, or null for one that the store lacks. */
  async sizes(ids: string[]): Promise<(number | null)[]> {
    const loose = fromLoose(this, (reader) => ids.map((id) => reader.read(id).body.length))
    if (loose) return loose
    const lines = await this.git.text(['cat-file', '--batch-check=%(objectsize)'], { input: `${ids.join('\n')}\n` })
    return lines.split('\n').map((line) => (/^\d+$/.test(line) ? Number(line) : null))
  }

  async entries(tree: string): Promise<Entry[]> {
    const loose = fromLoose(this, (reader) => compareTrees(undefined, reader.tree(tree)).changes)
    if (loose) return loose.flatMap(({ after }) => after ?? [])
    return splitRecords(await this.git.bytes(['ls-tree', '-r', '-z', tree])).map((record) => {
      const { fields, path: file } = splitEntry(record)
      return { path: file, mode: fields[0] ?? '', id: fields[2] ?? '' }
    })
  }

  #looseBlob(id: string): Buffer | undefined {
    return fromLoose(this, (reader) => reader.read(id, 'blob').body)
  }
}
