import type { Git } from '../git/git.ts'
import { bytesOf, type CachedTree, hexOf, type IndexFile } from './index-file.ts'
import { hasObject, type RawObject, rawObject, writeMissing } from './loose-objects.ts'
import type { Store } from './store.ts'

/*
 * The trees of an index, worked out here. `git write-tree` would write the whole index again, and git would be started
 * once more to compare the trees. Every string in this file holds one byte in each character.
 */

const FOLDER_MODE = '40000'
/** Past this many files in changed folders git is faster, and it notes their trees in the index for the next time. */
const MOST_UNCACHED = 2000

export interface Folder {
  id: string
  /** Set unless git has made this tree already. */
  made?: RawObject
  list(): Listing
}

export interface Listing<Inner = Folder> {
  /** The six digits of each file's mode and then its id, by its name. */
  files: Map<string, string>
  folders: Map<string, Inner>
}

/** A folder of an index. */
export interface Tree extends Folder {
  /** The number of entries under it, at any depth. */
  count: number
  list(): IndexListing
}

interface IndexListing extends Listing<Tree> {
  body: string
  count: number
}

/** Reads only the folders that git does not remember. Null if those hold too many files. */
export function treeOf(index: IndexFile | null): Tree | null {
  if (!index) return null
  const cached = ({ id, count, folders }: CachedTree): number =>
    id ? count : [...folders.values()].reduce((sum, folder) => sum + cached(folder), 0)
  const uncached = index.count - (index.cachedTree ? cached(index.cachedTree) : 0)
  return uncached <= MOST_UNCACHED ? folderOf(index, '', 0, index.cachedTree) : null
}

/** Like `git write-tree --missing-ok`, which is run on the same index unless its content is at hand. */
export async function writeTree(
  store: Store,
  git: Git,
  index: IndexFile | null,
  allow: number[] = [],
): Promise<string> {
  const tree = treeOf(index)
  if (!tree || !(tree.made || hasObject(store, hexOf(tree.id)))) {
    return git.text(['write-tree', '--missing-ok'], { allow })
  }
  const madeIn = ({ made, list }: Tree): RawObject[] =>
    made ? [...[...list().folders.values()].flatMap(madeIn), made] : []
  await writeMissing(store, madeIn(tree))
  return hexOf(tree.id)
}

function folderOf(index: IndexFile, path: string, first: number, cached?: CachedTree): Tree {
  const list = (): IndexListing => listFolder(index, path, first, cached)
  if (cached?.id) return { id: cached.id, count: cached.count, list }
  const listing = list()
  const made = rawObject('tree', listing.body, index.like)
  return { id: bytesOf(made.id), count: listing.count, made, list: () => listing }
}

/** Entries are sorted by their paths, which is the order of a tree too. */
function listFolder(index: IndexFile, path: string, first: number, cached?: CachedTree): IndexListing {
  const listing: IndexListing = { files: new Map(), folders: new Map(), body: '', count: 0 }
  for (let at = first; at < index.count; at = first + listing.count) {
    const whole = index.name(at)
    if (!whole.startsWith(path)) break
    const slash = whole.indexOf('/', path.length)
    const name = whole.slice(path.length, slash < 0 ? undefined : slash)
    const inner = slash < 0 ? null : folderOf(index, whole.slice(0, slash + 1), at, cached?.folders.get(name))
    const [mode, id] = inner ? [FOLDER_MODE, inner.id] : [index.mode(at), index.id(at)]
    if (inner) listing.folders.set(name, inner)
    else listing.files.set(name, mode + id)
    listing.body += `${mode} ${name}\0${id}`
    listing.count += inner?.count ?? 1
  }
  return listing
}
