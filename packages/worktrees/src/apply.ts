import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import type { Checkout } from './checkout.ts'
import { type Change, listChanges } from './diff.ts'
import { blockingAncestor, inBatches, statInside, statOf } from './disk.ts'
import { joinRecords, namePaths, onDisk, splitRecords } from './file-names.ts'
import { filesUnder, type Journal } from './journal.ts'
import { conflictIn, mergeCleanly } from './merge.ts'
import { type Observation, observeCheckout } from './snapshot.ts'
import type { Entry, Store } from './store.ts'

/** Larger files are put back through their filter, and not from a second copy. */
const MAX_ORIGINAL_BYTES = 8 * 2 ** 20

/** The checkout on both sides of a write, as commits in the store. */
export interface Written {
  before: string
  after: string
  /** The exact bytes of replaced files that a filter or a line-ending rule would not give back. */
  originals: string | null
}

/** The caller holds the journal: it records the outcome, then closes it; or else rolls it back. */
export interface WriteRequest {
  store: Store
  checkout: Checkout
  journal: Journal
}

/** Merges the difference between two commits into the checkout's files. */
export function applyToCheckout(request: WriteRequest, from: string, to: string): Promise<Written> {
  const advice = 'Sync the chat with the checkout and let the agent resolve it, or leave those files out.'
  return mergeIntoCheckout(request, { from, to, advice, originals: [] })
}

/** Takes an earlier write back out, and keeps what was edited since. */
export async function revertInCheckout(request: WriteRequest, written: Written): Promise<Written> {
  const advice = 'Those lines were edited after the apply; take that edit back first.'
  const originals = written.originals ? await request.store.entries(written.originals) : []
  return mergeIntoCheckout(request, { from: written.after, to: written.before, advice, originals })
}

interface Merge {
  from: string
  to: string
  advice: string
  originals: Entry[]
}

function mergeIntoCheckout(request: WriteRequest, merge: Merge): Promise<Written> {
  const { store, checkout, journal } = request
  return observeCheckout(store, checkout, { known: merge.from }, async (seen) => {
    const tree = await mergeCleanly(store, { base: merge.from, ours: seen.tree, theirs: merge.to }, merge.advice)
    const changes = await listChanges(store, seen.tree, tree, { renames: false })
    refuseUnsafe(changes, seen)
    await renderFiles(request, tree, changes)
    await useOriginals(request, tree, merge)
    await keepPermissions(request, changes)

    const steps = changes.map((change) => ({ path: change.path, write: change.after !== null }))
    await journal.begin(steps)
    const originals = await saveOriginals(request, changes)
    const before = await store.commit(seen.tree, [originals], 'Before a write')
    const after = await store.commit(tree, [before], 'After a write')
    await refuseLateEdits(request, seen, changes)
    await journal.perform(steps)
    return { before, after, originals }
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

/** Git knows only whether a file is executable. A private file stays private. */
async function keepPermissions({ checkout, journal }: WriteRequest, changes: Change[]): Promise<void> {
  await inBatches(changes, async ({ path: file, before, after }) => {
    if (!before || !after?.mode.startsWith('100')) return
    const stat = await statInside(checkout.root, file)
    if (!stat?.isFile()) return
    const executable = after.mode === '100755' ? (stat.mode & 0o444) >> 2 : 0
    const mode = before.mode === after.mode ? stat.mode & 0o777 : (stat.mode & 0o666) | executable
    await fs.chmod(onDisk(journal.newFolder, file), mode)
  })
}

/** The merge knows nothing of ignored files and symlinks, and git would write over or through them. */
async function refuseObstacles(root: string, changes: Change[]): Promise<void> {
  const leaving = new Set(changes.filter((change) => !change.after).map((change) => change.path))
  const leavingFiles = new Set(await inBatches([...leaving], async (file) => (await statInside(root, file))?.ino))
  const obstacles = await inBatches(changes, async ({ path: file, before, after }) => {
    if (!after) return []
    const ancestor = await blockingAncestor(root, file)
    if (ancestor) return leaving.has(ancestor) ? [] : [file]
    const stat = await statOf(onDisk(root, file))
    if (stat?.isDirectory()) return (await filesUnder(root, file)).every((inner) => leaving.has(inner)) ? [] : [file]
    // Where letter case does not count, a file renamed by case alone finds itself in its new place.
    return stat && !before && !(stat.nlink === 1 && leavingFiles.has(stat.ino)) ? [file] : []
  })
  const paths = obstacles.flat()
  if (paths.length > 0) throw conflictIn(paths, 'An ignored file or a symlink of yours is in the way; move it first.')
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

/** The last look before writing: the user may have saved a file while the merge was being made. */
async function refuseLateEdits(
  { checkout, journal }: WriteRequest,
  seen: Observation,
  changes: Change[],
): Promise<void> {
  try {
    await refuseObstacles(checkout.root, changes)
    const edited = new Set(splitRecords(await seen.git.bytes(['ls-files', '--modified', '-z'])))
    const paths = changes.map((change) => change.path).filter((file) => edited.has(file))
    if (paths.length > 0) throw conflictIn(paths, 'It was saved just now; try again.')
  } catch (error) {
    // Nothing is written yet, and a roll-back would bring back a file that the user has just deleted.
    await journal.close()
    throw error
  }
}
