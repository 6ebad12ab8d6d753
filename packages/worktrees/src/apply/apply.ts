import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { type Change, changedPaths, listChanges } from '../diff/diff.ts'
import { conflictIn, mergeCleanly, mergeTrees, revertCleanly } from '../diff/merge.ts'
import { type Access, type AccessMap, readAccess } from '../files/access.ts'
import { allOf, blockingAncestor, inBatches, statInside, statOf } from '../files/disk.ts'
import { joinRecords, namePaths, onDisk, splitRecords } from '../files/file-names.ts'
import { filesUnder } from '../files/file-writer.ts'
import { type Checkout, isIncluded, isInRoot } from '../git/checkout.ts'
import { commitTree } from '../store/loose-objects.ts'
import { type Observation, type Origin, observeCheckout } from '../store/snapshot.ts'
import type { Entry, Store } from '../store/store.ts'
import type { Journal } from './journal.ts'
import { refuseLinksOut } from './links.ts'

/** Larger files are put back through their filter, and not from a second copy. */
export const MAX_ORIGINAL_BYTES = 8 * 2 ** 20

const IN_EDITS = 'Sync the chat with the checkout and settle it there, or leave those files out.'
const IN_THE_WAY = 'An ignored file or a symlink of yours, or a special file, is in the way; move it first.'
const OUTSIDE = 'The project does not include that folder; move the files into one that it does, or leave them out.'

/** The checkout on both sides of a write, as commits in the store. */
export interface Written {
  before: string
  after: string
  /** The exact bytes of replaced files that a filter or a line-ending rule would not give back. */
  originals: string | null
  /** The branch that the checkout was on, or null if it was detached. Not every write on record has these two. */
  branch?: string | null
  /** Of the files that were deleted, and their folders. */
  access?: [path: string, access: Access][]
  /** The keys of the commits that the agent had made by then. */
  agentCommits?: string[]
  /** The commits that it made on the user's branch, oldest first, and what they went on. */
  commits?: string[]
  parent?: string | null
  /** In a plain project, the same for each repo that it wrote to. `commits` then has those of them all. */
  roots?: WrittenRoot[]
}

export type WrittenRoot = { path: string } & Pick<Written, 'branch' | 'commits' | 'parent'>

/** The repos that a write went to. */
export function rootsWritten({ roots, branch, commits, parent }: Written): WrittenRoot[] {
  return roots ?? [{ path: '', branch, commits, parent }]
}

/** The record with other commits in one of its repos. */
export function withCommits(written: Written, at: string, made: Pick<Written, 'commits' | 'parent'>): Written {
  if (!written.roots) return { ...written, ...made }
  const roots = written.roots.map((root) => (root.path === at ? { ...root, ...made } : root))
  return { ...written, roots, commits: roots.flatMap(({ commits = [] }) => commits) }
}

/** The caller holds the journal: it records the outcome, then closes it; or else rolls it back. */
export interface WriteRequest {
  store: Store
  checkout: Checkout
  journal: Journal
}

/**
 * Merges the difference between two commits into the checkout's files. With `expected`, the checkout's tree at a trial,
 * it throws `stale_revision` if the checkout has changed since.
 */
export function applyToCheckout(request: WriteRequest, from: string, to: string, expected?: string): Promise<Written> {
  const merge = { from, to, advice: IN_EDITS, expected, combine: mergeCleanly, vet: refuseLinksOut }
  return mergeIntoCheckout(request, { ...merge, originals: [], access: new Map() })
}

/** What an apply would make of the checkout, whose tree is `ours`. `conflicts` has the files that are in its way too. */
export function tryApply(
  store: Store,
  checkout: Checkout,
  { from, to }: { from: string; to: string },
): Promise<{ ours: string; tree: string; origin: Origin; conflicts: string[]; refusal: TenutoError | null }> {
  return observeCheckout(store, checkout, { known: from }, async ({ tree: ours, origin }) => {
    const { tree, conflicts } = await mergeTrees(store, { base: from, ours, theirs: to, checkout })
    if (conflicts.length > 0)
      return { ours, tree, origin, conflicts, refusal: conflictIn(conflicts, IN_EDITS, { inEdits: true }) }
    const changes = await listChanges(store, ours, tree, { renames: false })
    const outside = outsideRoots(checkout, changes)
    if (outside.length > 0) return { ours, tree, origin, conflicts: outside, refusal: conflictIn(outside, OUTSIDE) }
    const paths = await findObstacles(checkout.root, changes)
    return { ours, tree, origin, conflicts: paths, refusal: paths.length > 0 ? conflictIn(paths, IN_THE_WAY) : null }
  })
}

/** Takes an earlier write back out, and keeps what was edited since. Throws `no_changes` if none of it is there. */
export async function revertInCheckout(request: WriteRequest, written: Written): Promise<Written> {
  const { store } = request
  const reverted = await mergeIntoCheckout(request, {
    from: written.after,
    to: written.before,
    advice: 'Those lines were edited after the apply; take that edit back first.',
    combine: revertCleanly,
    originals: written.originals ? await store.entries(written.originals) : [],
    access: new Map(written.access),
  })
  const wroteAny = async ({ before, after }: Written): Promise<boolean> =>
    (await changedPaths(store, before, after)).length > 0
  if ((await wroteAny(reverted)) || !(await wroteAny(written))) return reverted
  const message =
    'Nothing was undone, because the checkout no longer holds that apply. If it is in a stash or on another branch, ' +
    'go back to it first. To stage the work again, sync the chat and rewind to the turn that made it.'
  throw new TenutoError('no_changes', message)
}

interface Merge {
  from: string
  to: string
  advice: string
  expected?: string | undefined
  combine: typeof revertCleanly
  vet?: typeof refuseLinksOut
  originals: Entry[]
  /** For the files and folders that come back. */
  access: AccessMap
}

function mergeIntoCheckout(request: WriteRequest, merge: Merge): Promise<Written> {
  const { store, checkout, journal } = request
  return observeCheckout(store, checkout, { known: merge.from }, async (seen) => {
    if (merge.expected && merge.expected !== seen.tree) {
      const message = 'Nothing was changed, because the checkout changed while the result was being checked. Try again.'
      throw new TenutoError('stale_revision', message, { details: { checkout_moved: true } })
    }
    const sides = { base: merge.from, ours: seen.tree, theirs: merge.to, checkout }
    const tree = await merge.combine(store, sides, merge.advice)
    const changes = await listChanges(store, seen.tree, tree, { renames: false })
    refuseUnsafe(changes, seen)
    await merge.vet?.(store, checkout, changes)
    const outside = outsideRoots(checkout, changes)
    if (outside.length > 0) throw conflictIn(outside, OUTSIDE)
    const saved = journal.save(changes.map(({ before }) => before?.path ?? null))
    const [, originals] = await allOf([
      renderFiles(request, tree, changes),
      saved.then(() => saveOriginals(request, changes)),
    ])
    await useOriginals(request, tree, merge)

    const [, , withRenames] = await allOf([
      refuseObstacles(checkout.root, changes),
      refuseLateEdits(seen, changes),
      listChanges(store, seen.tree, tree),
    ])
    const access = await keepAccess(request, withRenames, merge.access)
    const deleted = changes.flatMap((change) => (change.after ? [] : change.path))
    const record = { branch: seen.origin.branch, access: [...(await readAccess(checkout.root, deleted))] }
    const before = await commitTree(store, seen.tree, [originals], 'Before a write')
    const after = await store.commit(tree, [before], 'After a write')

    const steps = changes.map((change) => ({ path: change.path, write: change.after !== null }))
    refuseSaved(await journal.perform(steps, access, checkout.include))
    const roots = seen.origin.roots
      ?.filter((root) => changes.some((change) => isInRoot(root.path, change.path)))
      .map((root) => ({ path: root.path, branch: root.branch }))
    return { before, after, originals, ...record, ...(roots && { roots }) }
  })
}

function refuseUnsafe(changes: Change[], seen: Observation): void {
  const unsafe = changes.map((change) => change.path).filter((file) => /(^|\/)(\.git|\.\.?|)(\/|$)/i.test(file))
  if (unsafe.length > 0) {
    const message = `Nothing was changed, because ${namePaths(unsafe)} would be outside the checkout's files. Discard that change.`
    throw new TenutoError('unsafe_path', message, { details: { paths: unsafe } })
  }
  const hidden = changes.filter((change) => !change.after && seen.sparse.has(change.path)).map((change) => change.path)
  if (hidden.length > 0) {
    throw conflictIn(
      hidden,
      'A file outside the sparse checkout cannot be deleted; widen it with `git sparse-checkout add`.',
    )
  }
}

/** A subfolder that the project leaves out gains no file. One at the top may be added, where nothing is in its way. */
function outsideRoots(checkout: Checkout, changes: Change[]): string[] {
  return changes.flatMap(({ path: file, before }) =>
    before || !file.includes('/') || isIncluded(checkout, file) ? [] : file,
  )
}

/** Has git write the new files into the journal, through the user's filters and line-ending rules. */
async function renderFiles({ store, checkout, journal }: WriteRequest, tree: string, changes: Change[]): Promise<void> {
  await fs.mkdir(journal.newFolder, { recursive: true })
  // Git prefers the attributes on disk, so it runs away from the checkout when those are about to change.
  const newRules = changes.some((change) => path.posix.basename(change.path) === '.gitattributes')
  const rulesFolder = newRules ? path.join(journal.folder, 'empty') : checkout.root
  await fs.mkdir(rulesFolder, { recursive: true })
  const git = store.git.withIndex(path.join(journal.folder, 'index')).withWorkTree(rulesFolder)
  await git.run(['read-tree', tree])
  const input = joinRecords(changes.flatMap((change) => change.after?.path ?? []))
  await git.run(['checkout-index', `--prefix=${journal.newFolder}/`, '-z', '--stdin'], { input })
}

/** A file that goes back to exactly what it was gets the very bytes that it had. */
async function useOriginals({ store, journal }: WriteRequest, tree: string, merge: Merge): Promise<void> {
  if (merge.originals.length === 0) return
  const differing = new Set((await listChanges(store, merge.to, tree, { renames: false })).map((change) => change.path))
  for (const original of merge.originals) {
    const file = onDisk(journal.newFolder, original.path)
    if (differing.has(original.path) || !(await statOf(file))?.isFile()) continue
    await fs.writeFile(file, await store.readBlob(original.id))
  }
}

/** Git knows only whether a file is executable. A private file stays private, under a new name too. */
async function keepAccess(
  { checkout, journal }: WriteRequest,
  changes: Change[],
  earlier: AccessMap,
): Promise<AccessMap> {
  const paths = changes.flatMap(({ path: file, before }) => [file, before?.path ?? file])
  const present = await readAccess(checkout.root, paths)
  const kept = new Map([...earlier, ...present])
  await inBatches(changes, async ({ path: file, before, after }) => {
    const old = before ? present.get(before.path) : earlier.get(file)
    if (!after || !old) return
    const mode = nextMode(old.mode, before?.mode ?? after.mode, after.mode)
    kept.set(file, { ...old, mode })
    if (mode === null) return
    const made = onDisk(journal.newFolder, file)
    if ((((await statOf(made))?.mode ?? 0) ^ mode) & 0o777) await fs.chmod(made, mode & 0o777)
  })
  return kept
}

/** `from` and `to` are git's modes. */
function nextMode(mode: number | null, from: string, to: string): number | null {
  if (mode === null || !to.startsWith('100')) return null
  if (from === to) return mode
  return (mode & 0o666) | (to === '100755' ? (mode & 0o444) >> 2 : 0)
}

async function refuseObstacles(root: string, changes: Change[]): Promise<void> {
  const paths = await findObstacles(root, changes)
  if (paths.length > 0) throw conflictIn(paths, IN_THE_WAY)
}

/** The merge knows nothing of ignored files, symlinks and special files, and git would write over or through them. */
async function findObstacles(root: string, changes: Change[]): Promise<string[]> {
  const leaving = new Set(changes.filter((change) => !change.after).map((change) => change.path))
  const leavingFiles = new Set(await inBatches([...leaving], async (file) => (await statInside(root, file))?.ino))
  const obstacles = await inBatches(changes, async ({ path: file, before, after }) => {
    const ancestor = await blockingAncestor(root, file)
    const own = ancestor ? null : await statOf(onDisk(root, file))
    if (own && !own.isFile() && !own.isDirectory() && !own.isSymbolicLink()) return [file]
    if (!after) return []
    if (ancestor) return leaving.has(ancestor) ? [] : [file]
    if (own?.isDirectory()) return (await filesUnder(root, file)).every((inner) => leaving.has(inner)) ? [] : [file]
    // Where letter case does not count, a file renamed by case alone finds itself in its new place.
    return own && !before && !(own.nlink === 1 && leavingFiles.has(own.ino)) ? [file] : []
  })
  return obstacles.flat()
}

async function saveOriginals({ store, journal }: WriteRequest, changes: Change[]): Promise<string | null> {
  const saved = await inBatches(changes, async ({ before }, at) => {
    const stat = before && (await statOf(journal.oldFile(at)))
    return before && stat?.isFile() && stat.size <= MAX_ORIGINAL_BYTES ? [{ before, file: journal.oldFile(at) }] : []
  })
  const files = saved.flat()
  if (files.length === 0) return null
  const input = files.map(({ file }) => `${file}\n`).join('')
  const ids = (await store.git.text(['hash-object', '-w', '--no-filters', '--stdin-paths'], { input })).split('\n')
  const originals = files.flatMap(({ before }, at) => (ids[at] === before.id ? [] : { ...before, id: ids[at] ?? '' }))
  return originals.length > 0 ? store.commit(await store.editTree(null, [], originals), [], 'Original bytes') : null
}

/** The user may have saved a file while the merge was being made, before the journal began to watch it. */
async function refuseLateEdits(seen: Observation, changes: Change[]): Promise<void> {
  const edited = new Set(splitRecords(await seen.git.bytes(['ls-files', '--modified', '-z'])))
  refuseSaved(changes.map((change) => change.path).filter((file) => edited.has(file)))
}

function refuseSaved(paths: string[]): void {
  if (paths.length > 0) throw conflictIn(paths, 'It was saved just now; try again.')
}
