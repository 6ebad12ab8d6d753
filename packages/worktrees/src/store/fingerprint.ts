import { createHash } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { ifPresent, inBatches, readSmallFile } from '../files/disk.ts'
import { onDisk, splitRecords } from '../files/file-names.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Git } from '../git/git.ts'
import type { Repo } from '../git/repo.ts'
import { MIRRORED_FILES } from './rules.ts'
import { type Snapshot, snapshotCheckout } from './snapshot.ts'
import { readIndex } from './staging.ts'
import { type Store, SUBMODULE_MODE } from './store.ts'

/** With a `fingerprint`, a snapshot can be told to be current for much less than a new one costs. */
export interface Fingerprinted extends Snapshot {
  fingerprint?: string
}

/** There is no fingerprint if the checkout changed meanwhile, or can change in ways that git's own listings do not show. */
export async function snapshotWithFingerprint(store: Store, checkout: Checkout): Promise<Fingerprinted> {
  const repo = onlyRepoOf(checkout)
  if (!repo) return snapshotCheckout(store, checkout)
  await store.refresh(checkout)
  const before = await fingerprintOf(store, repo)
  const snapshot = await snapshotCheckout(store, checkout)
  if (before === null) return snapshot
  const hasHidden = (await readIndex(repo.git)).some(({ flag, mode }) => flag !== 'H' || mode === SUBMODULE_MODE)
  return hasHidden || before !== (await fingerprintOf(store, repo)) ? snapshot : { ...snapshot, fingerprint: before }
}

export async function isCurrent(store: Store, checkout: Checkout, { fingerprint }: Fingerprinted): Promise<boolean> {
  const repo = onlyRepoOf(checkout)
  return repo !== undefined && fingerprint !== undefined && fingerprint === (await fingerprintOf(store, repo))
}

/** The store's git, which runs filters under the guard, on the user's own index. Only for commands that do not write it. */
export function gitOnCheckout(store: Store, { root, gitFolder }: Repo): Git {
  return store.git.withIndex(path.join(gitFolder, 'index')).withWorkTree(root)
}

function onlyRepoOf({ isPlain, repos }: Checkout): Repo | undefined {
  return isPlain ? undefined : repos[0]
}

/** A digest of the refs, and of the times of the index, the config and every file that differs from the index. */
async function fingerprintOf(store: Store, repo: Repo): Promise<string | null> {
  const { root, gitFolder, commonFolder } = repo
  const index = path.join(gitFolder, 'index')
  const git = gitOnCheckout(store, repo)
  const [changed, untracked, refs] = await Promise.all([
    git.bytes(['diff-files', '--name-only', '--ignore-submodules', '-z']),
    git.bytes(['ls-files', '--others', '--exclude-standard', '-z']),
    repo.git.text(['show-ref', '--head'], { allow: [1] }),
  ])
  const files = [...splitRecords(changed), ...splitRecords(untracked)]
  const own = [index, ...['config', ...MIRRORED_FILES].map((file) => path.join(commonFolder, file))]
  const stats = await inBatches([...own, ...files.map((file) => onDisk(root, file))], (file) =>
    ifPresent(fs.lstat(file, { bigint: true })),
  )
  // A folder is a nested repo. With times in whole seconds, two edits can look like one.
  if (stats.some((stat) => stat && (stat.isDirectory() || stat.ctimeNs % 1_000_000_000n === 0n))) return null
  const times = stats.map((stat) => stat && `${stat.ino} ${stat.size} ${stat.ctimeNs} ${stat.mtimeNs}`)
  const head = readSmallFile(path.join(gitFolder, 'HEAD'))
  return createHash('sha256')
    .update(JSON.stringify([head, refs, files, times]))
    .digest('hex')
}
