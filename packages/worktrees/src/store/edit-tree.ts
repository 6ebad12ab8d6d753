import { isObjectId } from '../git/repo.ts'
import { bytesOf, hexOf } from './index-file.ts'
import type { Folder } from './index-trees.ts'
import { type RawObject, rawObject, type StoreFolder, writeMissing } from './loose-objects.ts'
import { fromLoose, type LooseReader, leaveToGit } from './loose-reader.ts'
import type { Entry } from './store.ts'

const MOST_EDITS = 200
/** Git refuses the names that some file system would take for `.git`. None of these is near one. */
const PLAIN_NAME = /^(?!\.*$|\.git(?![a-z])|\.gitmodules)[\w.@+ -]+$/i
const FILE_MODE = /^(100644|100755|120000|160000)$/

/** What comes to a path, in place of any file or folder in its way. Null takes a file out. */
interface Edit {
  path: string
  entry: Omit<Entry, 'path'> | Folder | null
}

/** Makes and stores `base` with the edits, in their order. Undefined, with nothing written, where that takes git. */
export async function editLooseTree(
  store: StoreFolder,
  { base, like }: { base: string | null; like: string },
  editsOf: (reader: LooseReader) => Edit[],
): Promise<string | undefined> {
  const made: RawObject[] = []
  const id = fromLoose(store, (reader) => {
    const edits = editsOf(reader)
    if (!isObjectId(like) || edits.length > MOST_EDITS || !edits.every((edit) => isPlain(edit, like))) leaveToGit()
    return editFolder(base ? reader.tree(base) : undefined, edits, like, made) ?? leaveToGit()
  })
  if (id) await writeMissing(store, made)
  return id
}

function isPlain({ path, entry }: Edit, like: string): boolean {
  const isFile = ({ mode, id }: Omit<Entry, 'path'>): boolean =>
    FILE_MODE.test(mode) && isObjectId(id) && id.length === like.length
  return path.split('/').every((name) => PLAIN_NAME.test(name)) && (!entry || 'list' in entry || isFile(entry))
}

/** Null for a folder that is left empty. Its new trees go into `made`, innermost first. */
function editFolder(folder: Folder | undefined, edits: Edit[], like: string, made: RawObject[]): string | null {
  const files = new Map(folder?.list().files)
  const folders = new Map(folder?.list().folders)
  const inner = new Map<string, Edit[]>()
  for (const { path, entry } of edits) {
    const [name = '', ...rest] = path.split('/')
    if (entry || rest.length === 0) files.delete(name)
    if (rest.length > 0) inner.set(name, [...(inner.get(name) ?? []), { path: rest.join('/'), entry }])
    if (rest.length > 0 || !entry) continue
    for (const replaced of [folders, inner]) replaced.delete(name)
    if (!('list' in entry)) files.set(name, entry.mode + bytesOf(entry.id))
    else if (entry.list().files.size + entry.list().folders.size > 0) folders.set(name, entry)
  }
  const records = [...files].map(([name, file]) => ({
    place: name,
    text: `${file.slice(0, 6)} ${name}\0${file.slice(6)}`,
  }))
  for (const name of new Set([...folders.keys(), ...inner.keys()])) {
    const [old, within] = [folders.get(name), inner.get(name)]
    const id = within ? editFolder(old, within, like, made) : old && hexOf(old.id)
    if (id) records.push({ place: `${name}/`, text: `40000 ${name}\0${bytesOf(id)}` })
  }
  if (records.length === 0) return null
  records.sort((a, b) => (a.place < b.place ? -1 : 1))
  const tree = rawObject('tree', records.map(({ text }) => text).join(''), like)
  made.push(tree)
  return tree.id
}
