import { createHash } from 'node:crypto'
import fs from 'node:fs/promises'
import type { Change } from '../diff/diff.ts'
import { statOf } from '../files/disk.ts'
import { decodePath } from '../files/file-names.ts'
import type { Entry } from '../store/store.ts'

/*
 * The trees of an index, worked out here. `git write-tree` would write the whole index again, and git would be started
 * once more to compare the trees. Every string in this file holds one byte in each character.
 */

/** About 100,000 files. A larger index would hold up the event loop, and is left to git. */
const MAX_INDEX_BYTES = 8 * 2 ** 20
/** The signature, and version 2: the one that git writes unless an entry is sparse or only intended. */
const HEADER = 'DIRC\0\0\0\x02'
const MODE_AT = 24
const ID_AT = 40
const CONFLICT_STAGE = 0x3000
const FOLDER_MODE = '40000'

/** An object as git hashes it, header included. */
export interface RawObject {
  id: string
  content: string
}

/** By folder: the top is '', and the others end in a slash. Each comes after those inside it. */
export type Trees = Map<string, RawObject>

/** `like` is any id of the same repo. */
export function rawObject(type: 'tree' | 'commit', body: string, like: string): RawObject {
  const content = `${type} ${body.length}\0${body}`
  const hash = createHash(like.length === 40 ? 'sha1' : 'sha256')
  return { id: hash.update(content, 'latin1').digest('hex'), content }
}

/** Null for an index that only git can make trees of. Nothing is written. */
export async function readIndexTrees(file: string, like: string): Promise<Trees | null> {
  const stat = await statOf(file)
  return stat && stat.size <= MAX_INDEX_BYTES ? treesOf(await fs.readFile(file), like) : null
}

function treesOf(index: Buffer, like: string): Trees | null {
  const text = index.toString('latin1')
  if (!text.startsWith(HEADER) || text.length < 12) return null
  const trees: Trees = new Map()
  const outer: (typeof open)[] = []
  let open = { folder: '', body: '' }
  const close = (): void => {
    const { folder, body } = open
    const tree = rawObject('tree', body, like)
    trees.set(folder, tree)
    open = outer.pop() ?? open
    const id = Buffer.from(tree.id, 'hex').toString('latin1')
    open.body += `${FOLDER_MODE} ${folder.slice(open.folder.length, -1)}\0${id}`
  }

  // Entries are sorted by their paths, which is the order of a tree too.
  for (let at = 12, left = index.readUInt32BE(8); left > 0; left--) {
    const flagsAt = at + ID_AT + like.length / 2
    const end = text.indexOf('\0', flagsAt + 2)
    if (end < 0 || index.readUInt16BE(flagsAt) & CONFLICT_STAGE) return null
    const path = text.slice(flagsAt + 2, end)
    while (!path.startsWith(open.folder)) close()
    for (let slash = path.indexOf('/', open.folder.length); slash >= 0; slash = path.indexOf('/', slash + 1)) {
      outer.push(open)
      open = { folder: path.slice(0, slash + 1), body: '' }
    }
    const mode = index.readUInt32BE(at + MODE_AT)
    const octal = mode === 0o100644 ? '100644' : mode.toString(8)
    open.body += `${octal} ${path.slice(open.folder.length)}\0${text.slice(at + ID_AT, flagsAt)}`
    // One to eight zeros fill an entry up to a multiple of eight bytes.
    at += (end - at + 8) & ~7
  }
  while (!trees.has('')) close()
  return trees
}

/** What `git diff-tree` would list with no renames, and the trees that are new in `to`, innermost first. */
export function compareTrees(from: Trees, to: Trees): { changes: Change[]; made: RawObject[] } {
  const folders = [...new Set([...to.keys(), ...from.keys()])].filter((name) => from.get(name)?.id !== to.get(name)?.id)
  const changes = folders.flatMap((folder) => {
    const [before, after] = [filesIn(from.get(folder)), filesIn(to.get(folder))]
    return [...new Set([...before.keys(), ...after.keys()])]
      .filter((name) => before.get(name) !== after.get(name))
      .map((name) => ({ path: folder + name, before: before.get(name), after: after.get(name) }))
  })
  return {
    changes: changes
      .sort((a, b) => (a.path < b.path ? -1 : 1))
      .map(({ path: bytes, before, after }) => {
        const path = decodePath(Buffer.from(bytes, 'latin1'))
        return { path, before: entryOf(path, before), after: entryOf(path, after) }
      }),
    made: folders.flatMap((folder) => to.get(folder) ?? []),
  }
}

/** The six digits of each file's mode and then its id, by its name. */
function filesIn(tree: RawObject | undefined): Map<string, string> {
  const files = new Map<string, string>()
  if (!tree) return files
  const records = tree.content.slice(tree.content.indexOf('\0') + 1)
  for (const [, mode, name = '', id] of records.matchAll(
    new RegExp(`(\\d+) ([^\0]+)\0(.{${tree.id.length / 2}})`, 'gs'),
  ))
    if (mode !== FOLDER_MODE) files.set(name, `${mode}${id}`)
  return files
}

function entryOf(path: string, file: string | undefined): Entry | null {
  return file ? { path, mode: file.slice(0, 6), id: Buffer.from(file.slice(6), 'latin1').toString('hex') } : null
}
