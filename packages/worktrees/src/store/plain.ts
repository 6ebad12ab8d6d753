import { randomUUID } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasCode } from '@tenuto/contracts'
import { copyIndex, inBatches, statInside } from '../files/disk.ts'
import { splitRecords } from '../files/file-names.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Git } from '../git/git.ts'
import { type Head, type Repo, readHead } from '../git/repo.ts'
import { type Listed, listRoots } from './listing.ts'
import { importSharedIndexes } from './objects.ts'
import { joinRoots } from './roots.ts'
import type { Observation, Origin, SnapshotOptions } from './snapshot.ts'
import { expectFiles, keepKnownFiles, readIndex } from './staging.ts'
import { addToIndex, type Entry, removeFromIndex, type Store, updateIndex } from './store.ts'
import { fillLinks, importSubmodules, isLink, pathsOf } from './submodules.ts'

/** Looks at a project that is no single repo. Each root says which of its files count, and they make one tree. */
export async function observePlain(
  store: Store,
  checkout: Checkout,
  scratch: string,
  options: SnapshotOptions,
): Promise<Observation> {
  // Heads and indexes are read before the objects, so that none which they name is missed.
  const repos = await Promise.all(
    checkout.repos.map(async (repo) => {
      const index = path.join(scratch, randomUUID())
      const [head] = await Promise.all([readHead(repo), copyIndex(path.join(repo.gitFolder, 'index'), index)])
      return { repo, head, git: store.git.withIndex(index).withWorkTree(repo.root) }
    }),
  )
  const listed = await listRoots(checkout)
  await store.refresh(checkout)
  const parts = await Promise.all(repos.map((each) => observeHead(store, each)))

  const index = path.join(scratch, 'index')
  const git = store.git.withIndex(index).withWorkTree(checkout.root)
  const kept = path.join(store.projectFolder, 'checkout-index')
  const sparse = await offDisk(store, checkout.root, listed)
  const stage = async (): Promise<string> => {
    await stageListed(git, listed)
    await copyIndex(index, `${index}.kept`)
    await addToIndex(git, sparse)
    await updateIndex(git, ['--skip-worktree'], pathsOf(sparse))
    if (options.known) await keepKnownFiles(git, checkout.root, options.known)
    await removeFromIndex(git, options.excluded ?? [])
    return git.text(['write-tree'])
  }
  // The last look's index knows which files are unchanged. It may be torn, or name objects that have been pruned.
  await copyIndex(kept, index)
  const tree = await stage().catch(async (error: unknown) => {
    if (!hasCode(error, 'git_failed')) throw error
    await fs.rm(index, { force: true })
    return stage()
  })
  await fs.rename(`${index}.kept`, kept)
  return { tree, origin: await joinRoots(store, tree, parts), git, sparse: new Set(pathsOf(sparse)) }
}

async function observeHead(
  store: Store,
  { repo, head, git }: { repo: Repo; head: Head; git: Git },
): Promise<{ path: string; commit: string | null; origin: Origin }> {
  await importSharedIndexes(store, repo)
  const [entries, staged] = await Promise.all([
    readIndex(git),
    git.text(['write-tree', '--missing-ok'], { allow: [128] }),
  ])
  const { submodules } = await importSubmodules(store, repo.root, entries.filter(isLink))
  const filled = head.commit && submodules.length > 0 && (await fillLinks(store, await store.entries(head.commit), []))
  const commit = filled ? await store.editTree(null, [], filled) : head.commit
  return { path: repo.path, commit, origin: { ...head, staged: staged || null, submodules } }
}

/** Makes the index hold those of the files that are on disk and can be read. */
async function stageListed(git: Git, listed: Listed[]): Promise<void> {
  const wanted = new Set(listed.map((file) => file.path))
  const known = new Set(pathsOf(await readIndex(git)))
  const fresh = listed.filter((file) => !known.has(file.path))
  await removeFromIndex(
    git,
    [...known].filter((file) => !wanted.has(file)),
  )
  // What a repo has staged decides a file's line endings and mode, where its rules leave them open.
  await addToIndex(git, fresh.flatMap(entryOf))
  await expectFiles(
    git,
    fresh.flatMap((file) => (file.tracked ? [] : file.path)),
  )
  if ((await git.run(['add', '--update', '--ignore-errors'], { allow: [1] })).code !== 0) {
    await removeFromIndex(git, splitRecords(await git.bytes(['ls-files', '--modified', '-z'])))
  }
  // With no file at all, git has written no index yet.
  if (listed.length === 0) await git.run(['read-tree', '--empty'])
}

/** The files that a sparse checkout leaves off the disk, but for those that a partial clone never fetched. */
async function offDisk(store: Store, root: string, listed: Listed[]): Promise<Entry[]> {
  const skipped = listed.filter(({ tracked }) => tracked?.flag.toUpperCase() === 'S').flatMap(entryOf)
  const stats = await inBatches(skipped, (entry) => statInside(root, entry.path))
  const sizes = await store.sizes(skipped.map((entry) => entry.id))
  return skipped.filter((_, at) => !stats[at] && sizes[at] !== null)
}

function entryOf({ path: file, tracked }: Listed): Entry[] {
  return tracked ? [{ path: file, mode: tracked.mode, id: tracked.id }] : []
}
