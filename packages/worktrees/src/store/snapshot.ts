import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { allOf, copyIndex, inBatches, indexChecksum, statInside } from '../files/disk.ts'
import { type Checkout, noGitIn, repoAt } from '../git/checkout.ts'
import type { Git } from '../git/git.ts'
import { type Head, type Repo, readHead, resolveRef } from '../git/repo.ts'
import { IndexFile } from './index-file.ts'
import { writeTree } from './index-trees.ts'
import { commitTree } from './loose-objects.ts'
import { importSharedIndexes } from './objects.ts'
import { observePlain } from './plain.ts'
import { joinRoots } from './roots.ts'
import { type IndexEntry, keepKnownFiles, readIndex, stageAll } from './staging.ts'
import { type Entry, removeFromIndex, type Store, updateIndex } from './store.ts'
import { fillLinks, importSubmodules, isLink, pathsOf, type Submodule } from './submodules.ts'

/** What a worktree's own git shows: the checkout's branch, HEAD, index and submodules at one moment. */
export interface Origin extends Head {
  /** The tree of the index; null where that was HEAD's, or held conflicts. */
  staged: string | null
  submodules: Submodule[]
  /** The agent's commits, as a sync put them on top of `commit`. The agent's HEAD is here. */
  tip?: string
  /** The ref that a sync took in place of the checkout. */
  from?: string
  /** A commit of the chat's pull request that a sync left behind. Its work has been among the chat's changes since. */
  kept?: string
  /** In a plain project, the same for each of its repos. `commit` is then one of Tenuto's, which joins their HEADs. */
  roots?: RootOrigin[]
}

export interface RootOrigin extends Origin {
  path: string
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
    commit: await commitTree(store, tree, [origin.commit, options.known ?? null], 'Snapshot of the checkout'),
    origin,
    tree,
  }))
}

/** The files of a branch or commit that the user names, with its submodules filled from the checkout. */
export function snapshotRef(store: Store, checkout: Checkout, ref: string): Promise<Snapshot> {
  return snapshotRefs(
    store,
    checkout,
    checkout.repos.map(() => ref),
  )
}

/** The same with a ref for each of the checkout's repos. What is in no repo counts as it is now. */
export async function snapshotRefs(store: Store, checkout: Checkout, refs: string[]): Promise<Snapshot> {
  if (checkout.repos.length === 0) throw noGitIn(checkout.root, 'unknown_ref')
  const named = await Promise.all(
    checkout.repos.map(async (repo, at) => {
      const ref = refs[at] ?? 'HEAD'
      return { repo, ref, head: await resolveRef(repo, ref) }
    }),
  )
  const now = checkout.isPlain ? await snapshotCheckout(store, checkout) : await store.refresh(checkout)
  const parts = await Promise.all(
    named.map(async (each) => ({ path: each.repo.path, ...(await snapshotHead(store, each)) })),
  )
  if (!now && parts[0]) return { commit: parts[0].commit, origin: parts[0].origin }
  const origin = await joinRoots(store, now?.commit ?? '', parts)
  return { commit: origin.commit, origin }
}

async function snapshotHead(
  store: Store,
  { repo, ref, head }: { repo: Repo; ref: string; head: Head & { commit: string } },
): Promise<Snapshot> {
  const entries = await store.entries(head.commit)
  const links = entries.filter(isLink)
  await refuseMissingFiles(store, ref, entries)
  if (links.length === 0) return { commit: head.commit, origin: { ...head, staged: null, submodules: [] } }
  await importSubmodules(store, repo.root, links)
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
    if (checkout.isPlain) return work(await observePlain(store, checkout, scratch, options))
    const repo = repoAt(checkout)
    const index = path.join(scratch, 'index')
    const git = store.git.withIndex(index).withWorkTree(checkout.root)
    // The user's index knows which files are unchanged. It is read before the objects, so that none it names is missed.
    const [head] = await Promise.all([readHead(repo), copyIndex(path.join(repo.gitFolder, 'index'), index)])
    await store.refresh(checkout)
    await importSharedIndexes(store, repo)
    const found = IndexFile.read(index, head.commit)
    // Only the unusual entries matter below. An index in conflict has no tree.
    const [entries, staged] = await allOf([
      found?.isOrdinary ? [] : readIndex(git),
      writeTree(store, git, found, [128]),
    ])
    const asStaged = indexChecksum(index)

    const links = entries.filter(isLink)
    const { submodules, files } = await importSubmodules(store, checkout.root, links)
    await removeFromIndex(git, pathsOf(links))
    const sparse = await revealHiddenEdits(store, git, checkout.root, entries)
    await stageAll(git, files)
    if (options.known) await keepKnownFiles(git, checkout.root, options.known)
    await removeFromIndex(git, options.excluded ?? [])
    const isAsStaged = staged && indexChecksum(index) === asStaged
    const after = isAsStaged || !found?.isOrdinary ? null : IndexFile.read(index, head.commit)
    const tree = isAsStaged ? staged : await (after ? writeTree(store, git, after) : git.text(['write-tree']))
    return work({ tree, origin: { ...head, staged: staged || null, submodules }, git, sparse })
  })
}

async function refuseMissingFiles(store: Store, ref: string, entries: Entry[]): Promise<void> {
  const sizes = await store.sizes(entries.filter((entry) => !isLink(entry)).map((entry) => entry.id))
  if (!sizes.includes(null)) return
  const message = `This partial clone has not fetched every file of ${ref}. Fetch them with \`git archive ${ref} > /dev/null\`.`
  throw new TenutoError('unsupported_repo', message)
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
