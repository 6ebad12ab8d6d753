import { createHash } from 'node:crypto'
import { createReadStream, type PathLike } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { readStart } from '../files/contents.ts'
import {
  blockingAncestor,
  copyIndex,
  ifPresent,
  inBatches,
  mirrorAsLink,
  mirrorFile,
  readSmallFile,
  replaceFile,
  statOf,
} from '../files/disk.ts'
import { onDisk } from '../files/file-names.ts'
import { withWritableFolders } from '../files/writable.ts'
import { underRoot } from '../git/checkout.ts'
import { formatConfig } from '../git/git-config.ts'
import type { Head } from '../git/repo.ts'
import { readRoots } from '../store/roots.ts'
import { FILTER_KEYS, MIRRORED_FILES } from '../store/rules.ts'
import type { Origin, RootOrigin } from '../store/snapshot.ts'
import type { Store } from '../store/store.ts'

/** An agent can make a file of refs as large as it likes. */
export const MAX_REFS_BYTES = 32 * 2 ** 20
const REMOTES = 'tenuto-remotes'
const LEADING_ID = /^[0-9a-f]{40,64}\b/

/** An index that knows the files' times, which spares the agent's first `git status` from reading them all. */
interface StatIndex {
  file: string
  /** The tree or commit that it is known to hold. */
  holds?: string
}

interface Options {
  statIndex: StatIndex | null
  /** Leaves the agent's HEAD, branch and index as they are, and writes only those that are missing. */
  keep?: boolean
  /** No agent has worked here, so the branches and tags are all an earlier origin's, and go. */
  isUnused?: boolean
  /** For a worktree whose files are still being written. Until then, only the top's `.git` is touched. */
  filesWritten?: Promise<unknown>
}

/** A digest of what `writeOwnGit` never takes back: where there is a `.git`, and the user's settings in it. */
export function gitFoldersKey(store: Store, origin: Origin): string {
  const folders = [{ ...origin, path: '' }, ...(origin.roots ?? [])].map((root) => [
    root.path,
    root.submodules.map((submodule) => submodule.path),
    readSmallFile(store.ruleFile(root.path, 'checkout/config')),
  ])
  return createHash('sha256').update(JSON.stringify(folders)).digest('hex')
}

/**
 * Makes each `.git` that an agent sees, or moves it on, so that they show `origin`. The agent's other branches and its
 * stash stay. They are written as plain files: git is never run in them, since their config is the agent's to change.
 */
export async function writeOwnGit(store: Store, worktree: string, origin: Origin, options: Options): Promise<void> {
  const inner = origin.roots ?? (await readRoots(store, origin.commit)) ?? []
  for (const each of [{ ...origin, path: '' }, ...inner]) {
    // The top's index has other paths than a repo's inside.
    const statIndex = each.path ? null : options.statIndex
    const written = ['info/', 'objects/info/', `refs/heads/${each.branch ?? ''}`].map((file) => `.git/${file}`)
    const nested = each.submodules.map((submodule) => `${submodule.path}/.git/objects/info/`)
    const paths = [...written, ...nested].map((file) => underRoot(each.path, file))
    await withWritableFolders(worktree, paths, async () => {
      if (await blockingAncestor(worktree, underRoot(each.path, '.git'))) return
      await writeFolders(store, path.join(worktree, each.path), each, { ...options, statIndex })
    })
  }
}

async function writeFolders(store: Store, root: string, origin: RootOrigin, options: Options) {
  const { statIndex, keep = false, isUnused } = options
  const folder = path.join(root, '.git')
  const rules = (name: string): string => store.ruleFile(origin.path, name)
  const needsIndex = async (at: string): Promise<boolean> => !keep || !(await statOf(path.join(at, 'index')))
  await removeLinks(folder, origin.branch)
  if (isUnused && (await statOf(folder))?.isDirectory()) {
    for (const refs of ['refs/heads', 'packed-refs'])
      await fs.rm(path.join(folder, refs), { recursive: true, force: true })
  }
  await writeGitFolder(store, folder, { ...origin, commit: origin.tip ?? origin.commit }, keep)
  await writeRemotes(rules('checkout/remotes'), folder)
  for (const file of MIRRORED_FILES) {
    if (keep && file !== 'shallow' && (await statOf(path.join(folder, file)))?.size) continue
    await mirrorFile(rules(file), path.join(folder, file))
  }
  await mirrorAsLink(path.join(store.folder, FILTER_KEYS), path.join(folder, FILTER_KEYS))
  const packed = [path.join(folder, 'packed-refs'), rules('checkout/packed-refs')] as const
  await mergeRefs(keep ? packed.toReversed() : packed, packed[0])
  await options.filesWritten
  if (await needsIndex(folder)) await writeIndex(store, folder, origin.tip ?? origin.staged ?? origin.commit, statIndex)

  for (const submodule of origin.submodules) {
    if (await blockingAncestor(root, `${submodule.path}/.git`)) continue
    await fs.mkdir(path.join(root, submodule.path), { recursive: true })
    if (!submodule.commit) continue
    const nested = path.join(root, submodule.path, '.git')
    await removeLinks(nested, null)
    await writeGitFolder(store, nested, { path: origin.path, branch: null, commit: submodule.commit }, keep)
    if (await needsIndex(nested)) await writeIndex(store, nested, submodule.commit, null)
  }
}

/** Those through which a write to this git folder would land somewhere else, such as in another project's refs. */
async function removeLinks(folder: string, branch: string | null): Promise<void> {
  if (!(await statOf(folder))?.isDirectory()) return
  for (const file of [...MIRRORED_FILES, FILTER_KEYS, 'objects/info/alternates', `refs/heads/${branch ?? 'HEAD'}`]) {
    const blocker = await blockingAncestor(folder, file)
    const place = blocker && path.join(folder, blocker)
    if (place && (await statOf(place))?.isSymbolicLink()) await fs.rm(place)
  }
}

async function writeGitFolder(
  store: Store,
  folder: string,
  head: Head & { path: string },
  keep: boolean,
): Promise<void> {
  const at = (file: string): string => path.join(folder, file)
  if (!(await statOf(folder))?.isDirectory()) await fs.rm(folder, { force: true })
  await fs.mkdir(at('refs/heads'), { recursive: true })
  if (!(await statOf(at('config')))) {
    const carried = await fs.readFile(store.ruleFile(head.path, 'checkout/config'), 'utf8')
    await replaceFile(at('config'), carried + formatConfig([['core.bare', 'false']]))
  }
  await replaceFile(at('objects/info/alternates'), `${path.join(store.folder, 'objects')}\n`)
  const ref = `refs/heads/${head.branch}`
  if (!keep) await keepReplacedCommits(store, folder, head.branch ? ['HEAD', ref] : ['HEAD'])
  const hasBranch =
    keep &&
    ((await statOf(at(ref))) || (await ownPackedRefs(store, at('packed-refs'), head.path)).includes(` ${ref}\n`))
  if (head.branch && head.commit && !hasBranch) await replaceFile(at(ref), `${head.commit}\n`)
  if (keep && (await statOf(at('HEAD')))) return
  await replaceFile(at('HEAD'), head.branch ? `ref: ${ref}\n` : `${head.commit}\n`)
}

/** They are in a file of their own, which can be written anew while the rest of the config stays the agent's. */
async function writeRemotes(remotes: string, folder: string): Promise<void> {
  await mirrorFile(remotes, path.join(folder, REMOTES))
  const config = await readText(path.join(folder, 'config'))
  if (config.includes(REMOTES)) return
  const including = `${config}\n${formatConfig([['include.path', REMOTES]])}`
  await replaceFile(path.join(folder, 'config'), Buffer.from(including, 'latin1'))
}

/** Gives a branch to each commit of the agent's that one of these refs holds, before the ref is written over. */
async function keepReplacedCommits(store: Store, folder: string, refs: string[]): Promise<void> {
  const packed = await readPackedRefs(path.join(folder, 'packed-refs'))
  const texts = await Promise.all(refs.map(async (ref) => (await readText(path.join(folder, ref))) || packed.get(ref)))
  const ids = texts.flatMap((text) => text?.match(LEADING_ID) ?? [])
  const sizes = await store.sizes(ids)
  for (const id of ids.filter((_, at) => sizes[at] === null)) {
    await replaceFile(path.join(folder, `refs/heads/before-sync-${id.slice(0, 10)}`), `${id}\n`)
  }
}

/** Of two refs with one name, that of the later file wins. */
async function mergeRefs(files: readonly string[], to: string): Promise<void> {
  const refs = new Map<string, string>()
  for (const file of files) for (const [name, line] of await readPackedRefs(file)) refs.set(name, line)
  await replaceFile(to, Buffer.from([...refs.values()].join(''), 'latin1'))
}

/** The lines of an agent's `packed-refs` that are not simply those of the user's repo at `root`. */
export async function ownPackedRefs(store: Store, file: PathLike, root: string): Promise<string> {
  const given = await readPackedRefs(store.ruleFile(root, 'checkout/packed-refs'))
  return [...(await readPackedRefs(file))].flatMap(([name, line]) => (given.get(name) === line ? [] : line)).join('')
}

/** The commit at a git folder's HEAD, and those at its remotes' branches. */
export async function readRefs(folder: string): Promise<{ head: string | null; remote: string[] }> {
  const packed = await readPackedRefs(path.join(folder, 'packed-refs'))
  const read = async (ref: string): Promise<string> =>
    (await readText(onDisk(folder, ref))) || (packed.get(Buffer.from(ref).toString('latin1')) ?? '')
  const head = await read('HEAD')
  const branch = /^ref: (refs\/(?!.*\.\.)[^\0\n]+)/.exec(Buffer.from(head, 'latin1').toString())?.[1]
  const loose = (await ifPresent(fs.readdir(path.join(folder, 'refs/remotes'), { recursive: true }))) ?? []
  const remote = [
    ...(await inBatches(loose, (name) => read(`refs/remotes/${name}`))),
    ...[...packed].flatMap(([name, line]) => (name.startsWith('refs/remotes/') ? line : [])),
  ]
  return {
    head: (branch ? await read(branch) : head).match(LEADING_ID)?.[0] ?? null,
    remote: remote.flatMap((text) => text.match(LEADING_ID) ?? []),
  }
}

async function readPackedRefs(file: PathLike): Promise<Map<string, string>> {
  const text = await readText(file)
  return new Map([...text.matchAll(/^[0-9a-f]+ (.+)\n/gm)].map(([line, name = '']) => [name, line]))
}

export async function readText(file: PathLike): Promise<string> {
  if (!(await statOf(file))?.isFile()) return ''
  return (await readStart(createReadStream(file), MAX_REFS_BYTES)).toString('latin1')
}

function writeIndex(store: Store, folder: string, tree: string | null, statIndex: StatIndex | null): Promise<void> {
  const install = async (index: string): Promise<void> => {
    await fs.rm(path.join(folder, 'index'), { force: true })
    await copyIndex(index, path.join(folder, 'index'))
  }
  if (statIndex?.holds === tree) return install(statIndex.file)
  return store.withScratch(async (scratch) => {
    const index = path.join(scratch, 'index')
    if (statIndex) await copyIndex(statIndex.file, index)
    const git = store.git.withIndex(index).withWorkTree(scratch)
    await git.run(tree ? ['read-tree', '--reset', '-i', tree] : ['read-tree', '--empty'])
    await install(index)
  })
}
