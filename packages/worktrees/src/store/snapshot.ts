import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { copyIndex, inBatches, indexChecksum, statInside } from '../files/disk.ts'
import { splitRecords } from '../files/file-names.ts'
import { type Checkout, type Head, locateCheckout, readHead, resolveRef } from '../git/checkout.ts'
import type { Git } from '../git/git.ts'
import { importObjects, linkOrCopy } from './objects.ts'
import { type IndexEntry, readIndex, stageAll } from './staging.ts'
import { type Entry, removeFromIndex, type Store, SUBMODULE_MODE, updateIndex } from './store.ts'

/** `commit` is null for one that is not checked out. */
interface Submodule {
  path: string
  commit: string | null
}

/** What a worktree's own git shows: the checkout's branch, HEAD, index and submodules at one moment. */
export interface Origin extends Head {
  /** The tree of the index; null where that was HEAD's, or held conflicts. */
  staged: string | null
  submodules: Submodule[]
  /** The agent's commits, as a sync put them on top of `commit`. The agent's HEAD is here. */
  tip?: string
  /** The ref that a sync took in place of the checkout. */
  from?: string
}

/** A commit of files, in which a submodule's files stand as ordinary ones. */
export interface Snapshot {
  commit: string
  origin: Origin
  /** The commit's tree, where that is known for nothing. */
  tree?: string
}

export interface SnapshotOptions {
  /** The files of this commit count even if they are ignored now. */
  known?: string
  /** Paths that never count. */
  excluded?: string[]
}

/** A checkout while it is being looked at. */
export interface Observation {
  tree: string
  origin: Origin
  /** Runs on the checkout's files, with an index that matches `tree`. */
  git: Git
  /** Files of `tree` that a sparse checkout leaves off the disk. */
  sparse: Set<string>
}

/** Commits the checkout as it is, untracked files included, without writing to it or to its `.git`. */
export function snapshotCheckout(store: Store, checkout: Checkout, options: SnapshotOptions = {}): Promise<Snapshot> {
  return observeCheckout(store, checkout, options, async ({ tree, origin }) => ({
    commit: await store.commit(tree, [origin.commit, options.known ?? null], 'Snapshot of the checkout'),
    origin,
    tree,
  }))
}

/** The files of a branch or commit that the user names, with its submodules filled from the checkout. */
export async function snapshotRef(store: Store, checkout: Checkout, ref: string): Promise<Snapshot> {
  const head = await resolveRef(checkout, ref)
  await store.refresh(checkout)
  const entries = await store.entries(head.commit)
  const links = entries.filter(isLink)
  await refuseMissingFiles(store, ref, entries)
  if (links.length === 0) return { commit: head.commit, origin: { ...head, staged: null, submodules: [] } }
  await importSubmodules(store, checkout.root, links)
  const submodules: Submodule[] = []
  const tree = await store.editTree(null, [], await fillLinks(store, entries, submodules))
  const commit = await store.commit(tree, [head.commit], 'Snapshot with submodules')
  return { commit, origin: { ...head, staged: null, submodules } }
}

export function observeCheckout<T>(
  store: Store,
  checkout: Checkout,
  options: SnapshotOptions,
  work: (observation: Observation) => Promise<T>,
): Promise<T> {
  return store.withScratch(async (scratch) => {
    const index = path.join(scratch, 'index')
    const git = store.git.withIndex(index).withWorkTree(checkout.root)
    // The user's index knows which files are unchanged. It is read before the objects, so that none it names is missed.
    const [head] = await Promise.all([readHead(checkout), copyIndex(path.join(checkout.gitFolder, 'index'), index)])
    await store.refresh(checkout)
    await importSharedIndexes(store, checkout)
    const [entries, staged] = await Promise.all([
      readIndex(git),
      git.text(['write-tree', '--missing-ok'], { allow: [128] }),
    ])
    const asStaged = await indexChecksum(index)

    const links = entries.filter(isLink)
    const { submodules, files } = await importSubmodules(store, checkout.root, links)
    await removeFromIndex(git, pathsOf(links))
    const sparse = await revealHiddenEdits(store, git, checkout.root, entries)
    await stageAll(git, files)
    if (options.known) await keepKnownFiles(git, checkout.root, options.known)
    await removeFromIndex(git, options.excluded ?? [])
    const tree = staged && (await indexChecksum(index)) === asStaged ? staged : await git.text(['write-tree'])
    return work({ tree, origin: { ...head, staged: staged || null, submodules }, git, sparse })
  })
}

async function refuseMissingFiles(store: Store, ref: string, entries: Entry[]): Promise<void> {
  const sizes = await store.sizes(entries.filter((entry) => !isLink(entry)).map((entry) => entry.id))
  if (!sizes.includes(null)) return
  const message = `This partial clone has not fetched every file of ${ref}. Fetch them with \`git archive ${ref} > /dev/null\`.`
  throw new TenutoError('unsupported_repo', message)
}

function isLink(entry: Entry): boolean {
  return entry.mode === SUBMODULE_MODE
}

function pathsOf(entries: Entry[]): string[] {
  return entries.map((entry) => entry.path)
}

/** With `core.splitIndex`, most of the index is in a file that git looks for in its own folder. */
async function importSharedIndexes(store: Store, { gitFolder }: Checkout): Promise<void> {
  const names = (await fs.readdir(gitFolder)).filter((name) => name.startsWith('sharedindex.'))
  for (const name of names) await linkOrCopy(path.join(gitFolder, name), path.join(store.folder, name))
}

/** Takes the objects of every submodule that is checked out, at any depth, and lists the files that they track. */
async function importSubmodules(
  store: Store,
  root: string,
  links: Entry[],
): Promise<{ submodules: Submodule[]; files: string[] }> {
  const submodules: Submodule[] = []
  const files: string[] = []
  const queue = [...new Set(pathsOf(links))]
  for (const folder of queue) {
    const nested = locateCheckout(path.join(root, folder))
    submodules.push({ path: folder, commit: nested && (await readHead(nested)).commit })
    if (!nested) continue
    await importObjects(nested.commonFolder, store.folder)
    for (const entry of await readIndex(nested.git)) (isLink(entry) ? queue : files).push(`${folder}/${entry.path}`)
  }
  return { submodules, files }
}

async function fillLinks(store: Store, entries: Entry[], submodules: Submodule[]): Promise<Entry[]> {
  let files = entries.filter((entry) => !isLink(entry))
  for (const link of entries.filter(isLink)) {
    const [size] = await store.sizes([link.id])
    submodules.push({ path: link.path, commit: size === null ? null : link.id })
    if (size === null) continue
    const inner = (await store.entries(link.id)).map((entry) => ({ ...entry, path: `${link.path}/${entry.path}` }))
    files = files.concat(await fillLinks(store, inner, submodules))
  }
  return files
}

/**
 * Git overlooks edits to a file marked assume-unchanged or skip-worktree, and an apply would then write over them.
 * Gives the skipped files that are not on disk. Those that a partial clone never fetched are left out altogether.
 */
async function revealHiddenEdits(store: Store, git: Git, root: string, entries: IndexEntry[]): Promise<Set<string>> {
  const files = entries.filter((entry) => !isLink(entry))
  const skipped = files.filter((entry) => entry.flag.toUpperCase() === 'S')
  const stats = await inBatches(skipped, (entry) => statInside(root, entry.path))
  const absent = skipped.filter((_, at) => !stats[at])
  const sizes = await store.sizes(absent.map((entry) => entry.id))
  await updateIndex(git, ['--no-assume-unchanged'], pathsOf(files.filter((entry) => /[hs]/.test(entry.flag))))
  await updateIndex(git, ['--no-skip-worktree'], pathsOf(skipped.filter((_, at) => stats[at])))
  await removeFromIndex(git, pathsOf(absent.filter((_, at) => sizes[at] === null)))
  return new Set(pathsOf(absent))
}

async function keepKnownFiles(git: Git, root: string, known: string): Promise<void> {
  const gone = splitRecords(await git.bytes(['diff-index', '--cached', '--name-only', '--diff-filter=D', '-z', known]))
  const stats = await inBatches(gone, (file) => statInside(root, file))
  const present = gone.filter((_, at) => stats[at]?.isFile() || stats[at]?.isSymbolicLink())
  await updateIndex(git, ['--add', '--replace'], present)
}
