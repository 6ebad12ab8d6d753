import { encodePath } from '../files/file-names.ts'
import { isObjectId } from '../git/repo.ts'
import { looseTreeOf } from '../store/loose-objects.ts'
import type { Store } from '../store/store.ts'
import type { Change } from './diff.ts'

/* The changes between two trees never change, and one request asks for them several times. They have no renames here. */

export function knownChanges(store: Store, from: string, to: string): Change[] | undefined {
  if (from === to) return []
  const [one, other] = [treeOf(store, from), treeOf(store, to)]
  if (one === other) return []
  const back = (): Change[] | undefined =>
    store.changeCache
      .get(keyOf(store, other, one))
      ?.map(({ path, before, after }) => ({ path, before: after, after: before }))
  return store.changeCache.get(keyOf(store, one, other)) ?? back()
}

export function rememberChanges(store: Store, from: string, to: string, changes: Change[]): void {
  if (!isObjectId(from) || !isObjectId(to)) return
  store.changeCache.add(keyOf(store, treeOf(store, from), treeOf(store, to)), changes)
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
