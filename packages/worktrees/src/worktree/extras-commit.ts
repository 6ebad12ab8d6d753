import fs from 'node:fs/promises'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { blockingAncestor, inBatches, statOf } from '../files/disk.ts'
import { onDisk } from '../files/file-names.ts'
import { withWritableFolders } from '../files/writable.ts'
import { withinRoot } from '../git/checkout.ts'
import { asLines, linesOf } from '../store/reachable.ts'
import type { Origin } from '../store/snapshot.ts'
import type { Store } from '../store/store.ts'
import type { ChosenFile, Dropped } from './extras-choice.ts'
import { ownPackedRefs } from './own-git.ts'

const { S_IFMT, S_IFDIR, S_IFLNK } = fs.constants
const READ_AT_ONCE_BYTES = 32 * 2 ** 20

/** `id` names the blob of a file, or of a symlink's target. A folder has none. */
export interface KeptFile {
  path: string
  mode: number
  size: number
  id: string | null
  afterSetup: boolean
}

/** A tree cannot hold a `.git` or a file's mode. So a commit of extras has this list, and blobs named by their ids. */
export interface Manifest {
  files: KeptFile[]
  /** What the worktree's own git was last set to show. */
  origin: Origin
  /** What was left out, where the chat has not been told yet. */
  untold: Dropped | null
}

/** `needs` are the objects of the store that the kept git folders borrow. */
export async function commitExtras(store: Store, manifest: Manifest, needs: string[]): Promise<string> {
  const blobs = new Set(manifest.files.flatMap((file) => file.id ?? []))
  const named = [
    ...[...blobs].map((id) => [id, id]),
    [await store.writeBlob(Buffer.from(JSON.stringify(manifest))), 'manifest'],
    [await store.writeBlob(Buffer.from(asLines(needs))), 'needs'],
  ]
  const tree = await store.git.text(['mktree'], {
    input: asLines(named.map(([id, name]) => `100644 blob ${id}\t${name}`)),
  })
  return store.commit(tree, [], 'Extras')
}

export async function readManifest(store: Store, commit: string): Promise<Manifest> {
  return JSON.parse((await store.readBlob(`${commit}:manifest`)).toString())
}

/** Writes into `folder` the refs and objects of the agent's git in a root. False if it has not been moved on to `origin` yet. */
export async function restoreGit(
  store: Store,
  commit: string,
  folder: string,
  { origin, root }: { origin: Origin; root: string },
): Promise<boolean> {
  const manifest = await readManifest(store, commit)
  if (!isDeepStrictEqual(manifest.origin, origin)) return false
  const isRead = (file: string): boolean => /^\.git\/(HEAD$|packed-refs$|refs\/|objects\/(?!info))/.test(file)
  const files = manifest.files.filter((file) => withinRoot(root, [file.path]).some(isRead))
  await writeFiles(store, folder, files)
  return true
}

/** Stores each file's very bytes. One that has gone meanwhile is left out. */
export function storeFiles(store: Store, root: string, files: ChosenFile[]): Promise<KeptFile[]> {
  return store.withScratch(async (scratch) => {
    const contents = await inBatches(files, async (file, at) => {
      if (file.stat.isDirectory()) return null
      const copy = path.join(scratch, String(at))
      return (await placeContent(store, root, file, copy)) ? copy : null
    })
    const stored = contents.filter((copy) => copy !== null)
    const git = store.git.withWorkTree(scratch)
    const input = asLines(stored.map((copy) => path.basename(copy)))
    const ids = linesOf(await git.text(['hash-object', '-w', '--no-filters', '--stdin-paths'], { input }))
    const idOf = new Map(stored.map((copy, at) => [copy, ids[at]]))
    return files.flatMap(({ path: file, stat, afterSetup }, at) => {
      const id = idOf.get(contents[at] ?? '') ?? null
      return id || stat.isDirectory() ? { path: file, mode: stat.mode, size: stat.size, id, afterSetup } : []
    })
  })
}

/** Puts a file's content under a plain name, where it cannot vanish while git reads it. False if it is gone. */
async function placeContent(store: Store, root: string, file: ChosenFile, copy: string): Promise<boolean> {
  const source = onDisk(root, file.path)
  const repo = /^(?:(.+)\/)?\.git\/packed-refs$/.exec(file.path)
  try {
    if (file.stat.isSymbolicLink()) await fs.writeFile(copy, await fs.readlink(source, 'buffer'))
    else if (repo) await fs.writeFile(copy, await ownPackedRefs(store, source, repo[1] ?? ''), 'latin1')
    else await fs.copyFile(source, copy, fs.constants.COPYFILE_FICLONE)
    return true
  } catch (error) {
    if (await statOf(source)) throw error
    return false
  }
}

/** Writes through no symlink, and leaves what is there unless `replaces` says otherwise. */
export function writeFiles(
  store: Store,
  root: string,
  files: KeptFile[],
  replaces: (file: KeptFile) => boolean = () => false,
): Promise<void> {
  const paths = files.map((file) => file.path)
  return withWritableFolders(root, paths, async () => {
    for (const chunk of chunksOf(files)) {
      const contents = await contentsOf(store, chunk)
      for (const [at, file] of chunk.entries()) await writeFile(root, file, contents[at] ?? null, replaces(file))
    }
  })
}

/** Null for a folder, and for what the store lacks. */
type Content = Buffer | AsyncIterable<Buffer> | null

/** A large file, such as a pack of the agent's git, is a chunk of its own and is streamed. */
async function contentsOf(store: Store, chunk: KeptFile[]): Promise<Content[]> {
  const [first] = chunk
  if (!first?.id || first.size <= READ_AT_ONCE_BYTES) return store.readObjects(chunk.map(({ id }) => id ?? 'folder'))
  const [size] = await store.sizes([first.id])
  return [size === null ? null : store.streamBlob(first.id)]
}

async function writeFile(root: string, file: KeptFile, content: Content, replace: boolean): Promise<void> {
  if (await blockingAncestor(root, file.path)) return
  const target = onDisk(root, file.path)
  const present = await statOf(target)
  if (present && (!replace || !content || present.isDirectory())) return
  await fs.mkdir(onDisk(root, path.posix.dirname(file.path)), { recursive: true })
  if (present) await fs.unlink(target)
  const type = file.mode & S_IFMT
  if (type === S_IFDIR) await fs.mkdir(target, { mode: file.mode | 0o700 })
  else if (Buffer.isBuffer(content) && type === S_IFLNK) await fs.symlink(content, target)
  else if (content) await fs.writeFile(target, content, { mode: file.mode & 0o777, flag: 'wx' })
}

function* chunksOf(files: KeptFile[]): Generator<KeptFile[]> {
  let chunk: KeptFile[] = []
  let bytes = 0
  for (const file of files) {
    if (chunk.length > 0 && bytes + file.size > READ_AT_ONCE_BYTES) {
      yield chunk
      chunk = []
      bytes = 0
    }
    chunk.push(file)
    bytes += file.size
  }
  yield chunk
}
