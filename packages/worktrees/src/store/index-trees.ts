import type { Git } from '../git/git.ts'
import { type CachedTree, hexOf, type IndexFile } from './index-file.ts'
import { hasObject, type RawObject, rawObject, writeObjects } from './loose-objects.ts'
import type { Store } from './store.ts'

/*
 * The trees of an index, worked out here. `git write-tree` would write the whole index again, and git would be started
 * once more to compare the trees. Every string in this file holds one byte in each character.
 */

const FOLDER_MODE = '40000'
/** Past this many files in changed folders git is faster, and it notes their trees in the index for the next time. */
const MOST_UNCACHED = 2000

export interface Tree {
  id: string
  /** The number of entries under it, at any depth. */
  count: number
  /** Set unless git has made this tree already. */
  made?: RawObject
  list(): Listing
}

interface Listing {
  /** The six digits of each file's mode and then its id, by its name. */
  files: Map<string, string>
  folders: Map<string, Tree>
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
  // A prune that was cut short can leave a tree without those inside it.
  const missing = madeIn(tree).filter(({ id }) => !hasObject(store, id))
  if (missing.length > 0) await writeObjects(store, missing)
  return hexOf(tree.id)
}

function folderOf(index: IndexFile, path: string, first: number, cached?: CachedTree): Tree {
  const list = (): Listing => listFolder(index, path, first, cached)
  if (cached?.id) return { id: cached.id, count: cached.count, list }
  const listing = list()
  const made = rawObject('tree', listing.body, index.like)
  return { id: Buffer.from(made.id, 'hex').toString('latin1'), count: listing.count, made, list: () => listing }
}

/** Entries are sorted by their paths, which is the order of a tree too. */
function listFolder(index: IndexFile, path: string, first: number, cached?: CachedTree): Listing {
  const listing: Listing = { files: new Map(), folders: new Map(), body: '', count: 0 }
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
