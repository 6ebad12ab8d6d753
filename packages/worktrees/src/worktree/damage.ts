import { createReadStream } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { type Change, listChanges } from '../diff/diff.ts'
import { blobIdOf, inBlocks } from '../files/contents.ts'
import { ifPresent, statInside, statOf } from '../files/disk.ts'
import { joinRecords, onDisk } from '../files/file-names.ts'
import { findUntracked } from '../files/untracked.ts'
import { withWritableFolders } from '../files/writable.ts'
import type { Git } from '../git/git.ts'
import type { Entry, Store } from '../store/store.ts'
import type { Worktree } from './worktree.ts'

/** A file system loses whole blocks, each a multiple of this. */
const BLOCK_BYTES = 4096

export interface DamageCheck {
  checkpoint: string
  /** A file that has not changed since this time must match the checkpoint. */
  settledAt: number
  /** After a crash, when the daemon started again. Until then, an emptied file counts as damage and not as an edit. */
  crashedBefore: number
}

export interface Damage {
  paths: string[]
  /** The checkpoint with those files as they were found. */
  commit: string
}

/** Reads every file of the checkpoint, and tells what a power cut did from what a person did. It starts the index anew. */
export async function findDamage(
  store: Store,
  worktree: Worktree,
  git: Git,
  check: DamageCheck,
): Promise<Damage | null> {
  const { checkpoint, settledAt, crashedBefore } = check
  await git.run(['read-tree', checkpoint])
  await git.run(['add', '--update', '--ignore-errors'], { allow: [1] })
  const changes = await listChanges(store, checkpoint, await git.text(['write-tree']), { renames: false })
  const paths = changes.map((change) => change.path)
  const settled = new Set(await worktree.changedBefore(paths, settledAt))
  const beforeStart = new Set(await worktree.changedBefore(paths, crashedBefore))
  const damaged: Change[] = []
  for (const change of changes) {
    if (await isDamaged(store, worktree.path, change, settled.has(change.path), beforeStart.has(change.path))) {
      damaged.push(change)
    }
  }
  if (damaged.length === 0) return null
  const missing = damaged.flatMap((change) => (change.after ? [] : change.path))
  const found = damaged.flatMap((change): Entry[] => (change.after ? [change.after] : []))
  const commit = await store.commit(await store.editTree(checkpoint, missing, found), [checkpoint], 'As found')
  return { paths: damaged.map((change) => change.path), commit }
}

async function isDamaged(store: Store, root: string, change: Change, settled: boolean, crashed: boolean) {
  const { before, after } = change
  if (!before || (!settled && !crashed)) return false
  if (!after) return settled && !(await statOf(onDisk(root, before.path)))
  const file = (await statInside(root, before.path))?.isFile() ? onDisk(root, before.path) : null
  // Git may see a change in a file that has its very bytes, by the rules for line endings.
  if ((file ? await blobIdOf(file, before.id) : after.id) === before.id) return false
  return settled || isTorn(file ? createReadStream(file) : store.streamBlob(after.id), store.streamBlob(before.id))
}

/** True if `found` is all zeros, or is `expected` cut short at a block or with blocks of zeros. */
async function isTorn(found: AsyncIterable<Buffer>, expected: AsyncIterable<Buffer>): Promise<boolean> {
  const originals = inBlocks(expected, BLOCK_BYTES)
  let hasContent = false
  let endsElsewhere = false
  try {
    for await (const block of inBlocks(found, BLOCK_BYTES)) {
      const { value: original } = await originals.next()
      const isZeros = block.every((byte) => byte === 0)
      if (!isZeros && !original?.equals(block)) return false
      hasContent ||= !isZeros
      endsElsewhere = block.length < BLOCK_BYTES && block.length !== original?.length
    }
  } finally {
    await originals.return(undefined)
  }
  return !(hasContent && endsElsewhere)
}

/** Writes these files as `checkpoint` has them, and leaves the index at that commit. */
export async function restoreFiles(root: string, git: Git, checkpoint: string, paths: string[]): Promise<void> {
  await git.run(['read-tree', '--reset', checkpoint])
  if (paths.length === 0) return
  const input = joinRecords(paths)
  await withWritableFolders(root, paths, () =>
    git.run(['checkout-index', '--force', '--index', '-z', '--stdin'], { input }),
  )
}

/** Removes the copies and the set-up's files that came back empty, so that they are made again. True if any did. */
export async function removeEmptied(worktree: Worktree): Promise<boolean> {
  const { generated } = worktree.extras
  let removed = false
  for (const [file, signature] of [...(await generated.read('copy')), ...(await generated.read('setup'))]) {
    if (!/^[1-9]/.test(signature)) continue
    const stat = await statInside(worktree.path, file).catch(() => null)
    if (!stat?.isFile() || stat.size > 0) continue
    await withWritableFolders(worktree.path, [file], () => fs.unlink(onDisk(worktree.path, file)))
    removed = true
  }
  return removed
}

/** Removes the files of an agent's gits that came back empty, which git refuses to read. True if one lost an object. */
export async function removeEmptiedGitFiles(store: Store, worktree: string): Promise<boolean> {
  let lostObject = false
  for (const root of ['', ...store.innerRoots()]) {
    const folder = path.join(root, '.git')
    if ((await statInside(worktree, folder))?.isDirectory() && (await removeEmptiedIn(path.join(worktree, folder))))
      lostObject = true
  }
  return lostObject
}

async function removeEmptiedIn(folder: string): Promise<boolean> {
  const files = (await findUntracked(folder, [], { limitOf: () => Infinity })).flatMap((each) => each.files)
  let lostObject = false
  for (const { path: file, stat } of files) {
    if (!stat.isFile() || !/^(HEAD|config|index(\.lock)?|refs\/.*|objects\/(..|pack)\/.*)$/.test(file)) continue
    const isLost = file === 'index.lock' || (await startsWithZero(onDisk(folder, file)))
    if (isLost) await fs.rm(onDisk(folder, file), { force: true })
    lostObject ||= isLost && /^objects\/(..\/|.*\.(pack|idx)$)/.test(file)
  }
  return lostObject
}

/** An empty file counts. */
async function startsWithZero(file: Buffer): Promise<boolean> {
  const handle = await ifPresent(fs.open(file))
  if (!handle) return false
  const { buffer } = await handle.read(Buffer.alloc(1), 0, 1, 0).finally(() => handle.close())
  return buffer[0] === 0
}
