import type { ConflictSide } from '@tenuto/contracts'
import { ancestorsOf, splitRecords } from '../files/file-names.ts'
import type { Store } from '../store/store.ts'
import { type Change, listChanges } from './diff.ts'
import { MARKER } from './markers.ts'
import { isMovedAside } from './merge.ts'

const LONGEST_MARKER = 4096

/** A conflict that markers cannot show: of a binary, a deletion, a symlink, a mode, a rename, or a file and a folder. */
export interface UnmarkedConflict {
  paths: string[]
  /** The merge as it was left. Its first parent is the agent's side, and its second the user's. */
  commit: string
}

/** What syncs have left in a chat: the paths of files that got markers, and the conflicts that got none. */
export type Conflicts = (string | UnmarkedConflict)[]

interface Staged {
  baseline: string
  checkpoint: string
  conflicts: Conflicts
}

/** The paths that the user knows. */
export function conflictPaths({ paths }: UnmarkedConflict): string[] {
  return paths.filter((path) => !isMovedAside(path))
}

/** Sorts the conflicts of a merge, which `commit` holds. */
export async function recordConflicts(store: Store, commit: string, groups: string[][]): Promise<Conflicts> {
  const conflicts: Conflicts = []
  for (const paths of groups) {
    const marked = await markedAmong(store, commit, paths)
    conflicts.push(...marked, ...(marked.length < paths.length ? [{ paths, commit }] : []))
  }
  return conflicts
}

/** The files that still hold a sync's conflict markers, and any new file that they were moved or copied to. */
export async function filesWithMarkers(store: Store, { baseline, checkpoint, conflicts }: Staged): Promise<string[]> {
  const named = conflicts.filter((conflict) => typeof conflict === 'string')
  if (named.length === 0) return []
  const search = ['diff-tree', '-r', '-z', '--name-only', '--diff-filter=A', `-G${MARKER}`, baseline, checkpoint]
  return markedAmong(store, checkpoint, named.concat(splitRecords(await store.git.bytes(search))))
}

async function markedAmong(store: Store, commit: string, paths: string[]): Promise<string[]> {
  const marked: string[] = []
  for (const path of new Set(paths)) {
    const file = await store.findFile(commit, path)
    if (file && (await hasMarker(store.streamBlob(file.id)))) marked.push(path)
  }
  return marked
}

async function hasMarker(content: AsyncIterable<Buffer>): Promise<boolean> {
  const marker = new RegExp(`[\\r\\n]${MARKER.slice(1)}`)
  let text = '\n'
  for await (const chunk of content) {
    text = text.slice(-LONGEST_MARKER) + chunk.toString('latin1')
    if (marker.test(text)) return true
  }
  return false
}

/**
 * The unmarked conflicts whose files are still as the merge left them. This is read from the files each time, so that
 * a rewind, a fork or a restored discard that brings such a file back brings its conflict too.
 */
export async function openConflicts(
  store: Store,
  { baseline, checkpoint, conflicts }: Staged,
): Promise<UnmarkedConflict[]> {
  const indexes = new Map<string, Promise<ChangesAt>>()
  const between = async (from: string, to: string, paths: string[]): Promise<Change[]> => {
    const index = indexes.get(from + to) ?? indexChanges(store, from, to)
    indexes.set(from + to, index)
    return (await index)(paths)
  }
  const isOpen = async ({ paths, commit }: UnmarkedConflict): Promise<boolean> => {
    const staged = await between(baseline, checkpoint, paths)
    if (staged.some(({ path, after }) => after && isMovedAside(path))) return true
    if ((await between(`${commit}^2`, baseline, paths)).length > 0) return false
    const edits = await between(commit, checkpoint, paths)
    // A new mode alone settles nothing, unless it was all that differed.
    return edits.length === 0 || (staged.length > 0 && edits.every(({ before, after }) => before?.id === after?.id))
  }
  const unmarked = conflicts.filter((conflict) => typeof conflict !== 'string')
  const open: UnmarkedConflict[] = []
  for (const conflict of unmarked) if (await isOpen(conflict)) open.push(conflict)
  return open
}

/** Leaves out the conflicts of syncs after `checkpoint`, whose commits would keep all the later work in the store. */
export async function conflictsUpTo(store: Store, conflicts: Conflicts, checkpoint: string): Promise<Conflicts> {
  const later = new Set<string>()
  for (const commit of new Set(conflicts.flatMap((each) => (typeof each === 'string' ? [] : each.commit)))) {
    const { code } = await store.git.run(['merge-base', '--is-ancestor', commit, checkpoint], { allow: [1] })
    if (code === 1) later.add(commit)
  }
  return conflicts.filter((each) => typeof each === 'string' || !later.has(each.commit))
}

/** Gives `tree` with one side's files at and under the conflicts' paths, and the paths that this changes. */
export async function takeSide(
  store: Store,
  tree: string,
  conflicts: UnmarkedConflict[],
  side: ConflictSide,
): Promise<{ tree: string; paths: string[] }> {
  let changes: Change[] = []
  for (const commit of new Set(conflicts.map((conflict) => conflict.commit))) {
    const changesAt = await indexChanges(store, tree, `${commit}^${side === 'agent' ? 1 : 2}`)
    changes = changes.concat(changesAt(conflicts.flatMap((each) => (each.commit === commit ? each.paths : []))))
  }
  const paths = changes.map((change) => change.path)
  const added = changes.flatMap((change) => change.after ?? [])
  return { tree: await store.editTree(tree, paths, added), paths }
}

type ChangesAt = (paths: string[]) => Change[]

/** Looks up the changes at or under any paths. */
async function indexChanges(store: Store, from: string, to: string): Promise<ChangesAt> {
  const index = new Map<string, Change[]>()
  for (const change of await listChanges(store, from, to, { renames: false })) {
    for (const name of [...ancestorsOf(change.path), change.path]) {
      if (!index.get(name)?.push(change)) index.set(name, [change])
    }
  }
  return (paths) => [...new Set(paths.flatMap((path) => index.get(path) ?? []))]
}
