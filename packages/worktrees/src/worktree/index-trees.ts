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
const FIRST_ENTRY_AT = 12
const MODE_AT = 24
const ID_AT = 40
const CONFLICT_STAGE = 0x3000
const FOLDER_MODE = '40000'

/** An object as git hashes it, header included. */
export interface RawObject {
  id: string
  content: string
}

export interface Tree extends RawObject {
  /** By their paths, which end in a slash. */
  folders: Map<string, Tree>
  /** The part of the index that it was made of, and the number of entries in that. */
  source: string
  count: number
}

/** `like` is any id of the same repo. */
export function rawObject(type: 'tree' | 'commit', body: string, like: string): RawObject {
  const content = `${type} ${body.length}\0${body}`
  const hash = createHash(like.length === 40 ? 'sha1' : 'sha256')
  return { id: hash.update(content, 'latin1').digest('hex'), content }
}

/**
 * The top tree, or null for an index that only git can make trees of. Nothing is written. Of `earlier`, the folders whose
 * entries are the same are taken over.
 */
export async function readIndexTree(file: string, like: string, earlier?: Tree): Promise<Tree | null> {
  const stat = await statOf(file)
  if (!stat || stat.size < FIRST_ENTRY_AT || stat.size > MAX_INDEX_BYTES) return null
  const index = await fs.readFile(file)
  return index.toString('latin1', 0, HEADER.length) === HEADER ? treeOf(index, like, earlier) : null
}

/** Entries are sorted by their paths, which is the order of a tree too. */
function treeOf(index: Buffer, like: string, earlier?: Tree): Tree | null {
  const text = index.toString('latin1')
  const flagsAt = ID_AT + like.length / 2
  let at = FIRST_ENTRY_AT
  let left = index.readUInt32BE(HEADER.length)
  let isUsable = true

  const isInside = (folder: string, entry: number, count: number): boolean =>
    count > 0 && text.startsWith(folder, entry + flagsAt + 2)

  const read = (folder: string, old?: Tree): Tree => {
    const [start, leftAtStart] = [at, left]
    const isSame = old && old.count <= left && text.slice(at, at + old.source.length) === old.source
    if (isSame && !isInside(folder, at + old.source.length, left - old.count)) {
      at += old.source.length
      left -= old.count
      return old
    }
    const folders = new Map<string, Tree>()
    let body = ''
    while (isUsable && isInside(folder, at, left)) {
      const end = text.indexOf('\0', at + flagsAt + 2)
      isUsable = end >= 0 && !(index.readUInt16BE(at + flagsAt) & CONFLICT_STAGE)
      if (!isUsable) break
      const name = text.slice(at + flagsAt + 2 + folder.length, end)
      const slash = name.indexOf('/')
      if (slash >= 0) {
        const path = folder + name.slice(0, slash + 1)
        const inner = read(path, old?.folders.get(path))
        folders.set(path, inner)
        body += `${FOLDER_MODE} ${name.slice(0, slash)}\0${Buffer.from(inner.id, 'hex').toString('latin1')}`
        continue
      }
      body += `${index.readUInt32BE(at + MODE_AT).toString(8)} ${name}\0${text.slice(at + ID_AT, at + flagsAt)}`
      // One to eight zeros fill an entry up to a multiple of eight bytes.
      at += (end - at + 8) & ~7
      left--
    }
    return { ...rawObject('tree', body, like), folders, source: text.slice(start, at), count: leftAtStart - left }
  }

  const top = read('', earlier)
  return isUsable ? top : null
}

/** What `git diff-tree` would list with no renames, and the trees that are new in `to`, innermost first. */
export function compareTrees(from: Tree, to: Tree): { changes: Change[]; made: RawObject[] } {
  const files: { path: string; before: string | undefined; after: string | undefined }[] = []
  const made: RawObject[] = []
  const compare = (folder: string, old?: Tree, now?: Tree): void => {
    if (old?.id === now?.id) return
    for (const inner of keysOf(old?.folders, now?.folders))
      compare(inner, old?.folders.get(inner), now?.folders.get(inner))
    const [olds, nows] = [filesIn(old), filesIn(now)]
    for (const name of keysOf(olds, nows)) {
      const [before, after] = [olds.get(name), nows.get(name)]
      if (before !== after) files.push({ path: folder + name, before, after })
    }
    if (now) made.push(now)
  }
  compare('', from, to)
  files.sort((a, b) => (a.path < b.path ? -1 : 1))
  const changes = files.map(({ path: bytes, before, after }) => {
    const path = decodePath(Buffer.from(bytes, 'latin1'))
    return { path, before: entryOf(path, before), after: entryOf(path, after) }
  })
  return { changes, made }
}

function keysOf(...maps: (Map<string, unknown> | undefined)[]): Set<string> {
  return new Set(maps.flatMap((map) => [...(map?.keys() ?? [])]))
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
