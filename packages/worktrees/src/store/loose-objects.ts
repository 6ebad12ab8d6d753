import { createHash, type Hash, randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { constants, deflateSync, inflateSync } from 'node:zlib'
import { hasErrno, ifPresentNow, inBatches, statNow } from '../files/disk.ts'
import { syncAllToDisk } from '../files/sync-all.ts'
import { diskFull } from '../git/git.ts'
import { isObjectId } from '../git/repo.ts'
import type { Store } from './store.ts'

/* Small objects are read and written here, for much less than it costs to start git. */

export const OWN_NAME = 'Tenuto'
export const OWN_EMAIL = 'tenuto@localhost'
const MAX_READ_BYTES = 2 ** 18

/** An object as git hashes it, header included, with one byte in each character. */
export interface RawObject {
  id: string
  content: string
}

/** `like` is any id of the same repo. */
export function hashLike(like: string): Hash {
  return createHash(like.length === 40 ? 'sha1' : 'sha256')
}

export function rawObject(type: 'tree' | 'commit', body: string, like: string): RawObject {
  const content = `${type} ${body.length}\0${body}`
  return { id: hashLike(like).update(content, 'latin1').digest('hex'), content }
}

/** Git is started only to resolve or to refuse an object that is not found here. */
export function commitTree(store: Store, tree: string, given: (string | null)[], message: string): Promise<string> {
  const parents = [...new Set(given)].flatMap((parent) => parent || [])
  if ([tree, ...parents].every((id) => hasObject(store, id))) return writeCommit(store, { tree, parents, message })
  return store.git.text(['commit-tree', tree, ...parents.flatMap((parent) => ['-p', parent]), '-m', message])
}

/**
 * The store must have the parents, and all that the tree names but for the trees `made`, which come innermost first.
 * Everything is on disk when this resolves.
 */
export async function writeCommit(
  store: Store,
  { tree, parents, message }: { tree: string; parents: string[]; message: string },
  made: RawObject[] = [],
): Promise<string> {
  const signed = `${OWN_NAME} <${OWN_EMAIL}> ${Math.floor(Date.now() / 1000)} +0000`
  const links = [`tree ${tree}`, ...parents.map((parent) => `parent ${parent}`)]
  const body = [...links, `author ${signed}`, `committer ${signed}`, '', message, ''].join('\n')
  const commit = rawObject('commit', Buffer.from(body).toString('latin1'), tree)
  await writeObjects(store, [...made, commit])
  return commit.id
}

/** As with git, an object gets its name only once it is on disk, and after those that it refers to. */
export function writeObjects(store: Store, all: RawObject[]): Promise<void> {
  return writeLoose(store, all).catch((error: unknown) => {
    throw hasErrno(error, 'ENOSPC', 'EDQUOT') ? diskFull(error) : error
  })
}

async function writeLoose(store: Store, all: RawObject[]): Promise<void> {
  const files = await inBatches(all, async ({ id, content }) => {
    const file = looseFile(store, id)
    // A prune removes what a crash leaves under such a name.
    const temporary = path.join(path.dirname(file), `tmp_obj_${randomUUID()}`)
    const packed = deflateSync(Buffer.from(content, 'latin1'), { level: constants.Z_BEST_SPEED })
    fs.mkdirSync(path.dirname(file), { recursive: true })
    fs.writeFileSync(temporary, packed, { mode: 0o444 })
    return { temporary, file }
  })
  await syncAllToDisk(
    files.map(({ temporary }) => temporary),
    store.folder,
  )
  await inBatches(files, async ({ temporary, file }) => fs.renameSync(temporary, file))
}

/** The tree of a commit, or a tree itself. Null unless it is a small loose object, as those that Tenuto makes are. */
export function looseTreeOf(store: Store, id: string): string | null {
  const file = isObjectId(id) && looseFile(store, id)
  if (!file || (statNow(file)?.size ?? Infinity) > MAX_READ_BYTES) return null
  try {
    const start = inflateSync(fs.readFileSync(file), { maxOutputLength: 4 * MAX_READ_BYTES }).toString('latin1', 0, 100)
    return start.startsWith('tree ') ? id : (/^commit \d+\0tree ([0-9a-f]+)\n/.exec(start)?.[1] ?? null)
  } catch {
    // Git is asked instead, and says what is wrong with it.
    return null
  }
}

/** False may also mean that only git can tell. */
export function hasObject(store: Store, id: string): boolean {
  if (!isObjectId(id)) return false
  if (statNow(looseFile(store, id))?.size) return true
  const folder = path.join(store.folder, 'objects/pack')
  const indexes = (ifPresentNow(() => fs.readdirSync(folder)) ?? []).filter((name) => name.endsWith('.idx'))
  return indexes.some((name) => ifPresentNow(() => isInPack(path.join(folder, name), Buffer.from(id, 'hex'))))
}

/** After its header, a pack's index counts the ids up to each first byte, and then lists them all in order. */
function isInPack(index: string, id: Buffer): boolean {
  const handle = fs.openSync(index, 'r')
  const read = (at: number, length: number): Buffer => {
    const bytes = Buffer.alloc(length)
    fs.readSync(handle, bytes, 0, length, at)
    return bytes
  }
  try {
    const head = read(0, 8 + 256 * 4)
    if (head.toString('latin1', 0, 8) !== '\xfftOc\0\0\0\x02') return false
    const upTo = (byte: number): number => (byte < 0 ? 0 : head.readUInt32BE(8 + byte * 4))
    let [low, high] = [upTo(id.readUInt8() - 1), upTo(id.readUInt8())]
    while (low < high) {
      const middle = Math.floor((low + high) / 2)
      const order = read(head.length + middle * id.length, id.length).compare(id)
      if (order === 0) return true
      if (order < 0) low = middle + 1
      else high = middle
    }
    return false
  } finally {
    fs.closeSync(handle)
  }
}

function looseFile(store: Store, id: string): string {
  return path.join(store.folder, 'objects', id.slice(0, 2), id.slice(2))
}
