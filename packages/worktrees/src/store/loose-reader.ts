import { encodePath } from '../files/file-names.ts'
import { bytesOf, hexOf } from './index-file.ts'
import type { Folder, Listing } from './index-trees.ts'
import { type LooseObject, MAX_READ_BYTES, readLoose, type StoreFolder } from './loose-objects.ts'

/** Reading more would hold up the event loop for longer than starting git does. */
const MOST_OBJECTS = 100
const NAME = /^([0-9a-f]+)(?:(\^\{tree\})|:(.+))?$/s

class LeftToGit extends Error {}

/** What `work` makes of a few small loose objects. Undefined if it needs any other: git must then be asked. */
export function fromLoose<Result>(store: StoreFolder, work: (reader: LooseReader) => Result): Result | undefined {
  try {
    return work(new LooseReader(store))
  } catch (error) {
    if (error instanceof LeftToGit) return undefined
    throw error
  }
}

/** Ends the work of `fromLoose`. */
export function leaveToGit(): never {
  throw new LeftToGit()
}

export class LooseReader {
  #objects = 0
  #bytes = 0

  constructor(private readonly store: StoreFolder) {}

  read(id: string, type?: string): LooseObject {
    const found = ++this.#objects <= MOST_OBJECTS && this.#bytes <= MAX_READ_BYTES && readLoose(this.store, id)
    if (!found || (type && found.type !== type)) leaveToGit()
    this.#bytes += found.body.length
    return found
  }

  /** The id for `ID`, `ID^{tree}` or `ID:PATH`. Null if there is no such path. */
  resolve(name: string): string | null {
    const [, id = '', asTree, path] = NAME.exec(name) ?? leaveToGit()
    if (path === undefined) return asTree ? hexOf(this.tree(id).id) : id
    const names = encodePath(path).toString('latin1').split('/')
    if (names.some((each) => /^\.{0,2}$/.test(each))) leaveToGit()
    const last = names.pop() ?? ''
    const folder = names.reduce<Folder | undefined>((outer, each) => outer?.list().folders.get(each), this.tree(id))
    const found = folder?.list().folders.get(last)?.id ?? folder?.list().files.get(last)?.slice(6)
    return found === undefined ? null : hexOf(found)
  }

  /** The tree of a commit, or a tree itself. Each folder is read when it is first listed. */
  tree(id: string): Folder {
    const { type, body } = this.read(id)
    if (type === 'tree') return this.#folder(id, body)
    const named = type === 'commit' && /^tree ([0-9a-f]+)\n/.exec(body.toString('latin1', 0, 70))?.[1]
    return this.#folder(named || leaveToGit())
  }

  #folder(id: string, body?: Buffer): Folder {
    let listing: Listing | undefined
    return {
      id: bytesOf(id),
      list: () => (listing ??= this.#list((body ?? this.read(id, 'tree').body).toString('latin1'), id.length / 2)),
    }
  }

  /** A tree that today's git would not have written, with an odd mode or order or a name twice, is left to it. */
  #list(body: string, idBytes: number): Listing {
    const listing: Listing = { files: new Map(), folders: new Map() }
    const head = /(40000|100644|100755|120000|160000) ([^\0/]+)\0/y
    for (let previous = ''; head.lastIndex < body.length; head.lastIndex += idBytes) {
      const [, mode, name = ''] = head.exec(body) ?? leaveToGit()
      const id = body.slice(head.lastIndex, head.lastIndex + idBytes)
      const place = mode === '40000' ? `${name}/` : name
      if (place <= previous || id.length < idBytes || listing.files.has(name)) leaveToGit()
      previous = place
      if (mode === '40000') listing.folders.set(name, this.#folder(hexOf(id)))
      else listing.files.set(name, mode + id)
    }
    return listing
  }
}
