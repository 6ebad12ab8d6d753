import { createHash } from 'node:crypto'
import { splitRecords } from '../files/file-names.ts'
import type { Change } from '../store/change-cache.ts'
import type { Store } from '../store/store.ts'
import { knownChanges, rememberChanges } from './known-changes.ts'

export type { Change }

export interface FileChange extends Change {
  binary: boolean
  additions: number
  deletions: number
  /** Changes whenever either side does. */
  digest: string
}

function diffTree(store: Store, from: string, to: string, flags: string[]): Promise<Buffer> {
  return store.git.bytes(['diff-tree', '-r', '--no-ext-diff', '--no-textconv', ...flags, from, to, '--'])
}

/** Both paths of a rename are listed. */
export async function changedPaths(store: Store, from: string, to: string): Promise<string[]> {
  return (await listChanges(store, from, to, { renames: false })).map((change) => change.path)
}

/** Without line counts, and so without reading any file that was only modified. */
export async function listChanges(store: Store, from: string, to: string, { renames = true } = {}): Promise<Change[]> {
  const known = knownChanges(store, from, to)
  const mayHaveRenames = known?.some(({ before }) => !before) && known.some(({ after }) => !after)
  if (known && !(renames && mayHaveRenames)) return known
  const output = await diffTree(store, from, to, ['-z', '--raw', renames ? '--find-renames' : '--no-renames'])
  const changes = takeChanges(splitRecords(output).reverse())
  if (!changes.some(isRename)) rememberChanges(store, from, to, changes)
  return changes
}

export async function diffFiles(store: Store, from: string, to: string): Promise<FileChange[]> {
  if (knownChanges(store, from, to)?.length === 0) return []
  const records = splitRecords(
    await diffTree(store, from, to, ['-z', '--raw', '--numstat', '--find-renames']),
  ).reverse()
  return takeChanges(records).map((change) => {
    const [added, deleted] = (records.pop() ?? '').split('\t')
    if (isRename(change)) records.length -= 2
    const counts = { binary: added === '-', additions: Number(added) || 0, deletions: Number(deleted) || 0 }
    return { ...change, ...counts, digest: digestOf(change) }
  })
}

/** Takes the `--raw` records off the end of a reversed list. */
export function takeChanges(records: string[]): Change[] {
  const changes: Change[] = []
  while (records.at(-1)?.startsWith(':')) {
    const [oldMode = '', newMode = '', oldId = '', newId = '', status = ''] = (records.pop() ?? '').slice(1).split(' ')
    const oldPath = records.pop() ?? ''
    const path = status.startsWith('R') ? (records.pop() ?? '') : oldPath
    changes.push({
      path,
      before: status === 'A' ? null : { path: oldPath, mode: oldMode, id: oldId },
      after: status === 'D' ? null : { path, mode: newMode, id: newId },
    })
  }
  return changes
}

export function isRename({ before, after }: Change): boolean {
  return before !== null && after !== null && before.path !== after.path
}

function digestOf({ before, after }: Change): string {
  return createHash('sha256')
    .update(JSON.stringify([before, after]))
    .digest('hex')
    .slice(0, 16)
}
