import { encodePath } from '../files/file-names.ts'
import { isObjectId } from '../git/repo.ts'
import { looseTreeOf } from '../store/loose-objects.ts'
import type { Store } from '../store/store.ts'
import type { Change } from './diff.ts'

/* The changes between two trees never change, and one request asks for them several times. They have no renames here. */

const MOST_CHANGES = 6000
/** The oldest first. */
const known = new Map<string, Change[]>()
let size = 0

export function knownChanges(store: Store, from: string, to: string): Change[] | undefined {
  if (from === to) return []
  const [one, other] = [treeOf(store, from), treeOf(store, to)]
  if (one === other) return []
  const back = (): Change[] | undefined =>
    known.get(keyOf(store, other, one))?.map(({ path, before, after }) => ({ path, before: after, after: before }))
  return known.get(keyOf(store, one, other))?.slice() ?? back()
}

export function rememberChanges(store: Store, from: string, to: string, changes: Change[]): void {
  if (!isObjectId(from) || !isObjectId(to) || changes.length >= MOST_CHANGES) return
  const key = keyOf(store, treeOf(store, from), treeOf(store, to))
  if (known.has(key)) return
  known.set(key, changes.slice())
  size += weightOf(changes)
  for (const [oldest, its] of known) {
    if (size <= MOST_CHANGES) break
    known.delete(oldest)
    size -= weightOf(its)
  }
}

/** Notes a step between two commits, and what follows from it for the changes since `base`. */
export function rememberStep(store: Store, [base, from, to]: [string, string, string], step: Change[]): void {
  const earlier = knownChanges(store, base, from)
  rememberChanges(store, from, to, step)
  if (!earlier || base === from) return
  const joined = new Map(earlier.map((change) => [change.path, change]))
  for (const change of step) {
    const { before } = joined.get(change.path) ?? change
    if (before?.id === change.after?.id && before?.mode === change.after?.mode) joined.delete(change.path)
    else joined.set(change.path, { ...change, before })
  }
  const inOrder = [...joined.values()]
    .map((change) => ({ change, name: encodePath(change.path) }))
    .sort((a, b) => a.name.compare(b.name))
    .map(({ change }) => change)
  rememberChanges(store, base, to, inOrder)
}

function treeOf(store: Store, name: string): string {
  return looseTreeOf(store, name) ?? name
}

function keyOf(store: Store, from: string, to: string): string {
  return `${from} ${to} ${store.folder}`
}

/** A key takes about as much memory as a few changes. */
function weightOf(changes: Change[]): number {
  return changes.length + 4
}
