import { TenutoError } from '@tenuto/contracts'
import { namePaths, splitRecords } from './file-names.ts'
import type { Store } from './store.ts'

const USAGE_ERROR = 129

/** Each is a commit or a tree. */
export interface Sides {
  base: string
  ours: string
  theirs: string
}

export interface Merged {
  /** With conflict markers in the files that have conflicts. */
  tree: string
  conflicts: string[]
}

/** A three-way merge that follows renames, done wholly in the store. */
export async function mergeTrees(store: Store, sides: Sides): Promise<Merged> {
  if (sides.base === sides.ours) return { tree: sides.theirs, conflicts: [] }
  if (sides.base === sides.theirs) return { tree: sides.ours, conflicts: [] }
  // `merge-tree` finds the base by itself, so both sides are given one made-up parent.
  const base = await store.commit(sides.base, [], 'Base')
  const [ours, theirs] = await Promise.all([
    store.commit(sides.ours, [base], 'Ours'),
    store.commit(sides.theirs, [base], 'Theirs'),
  ])
  const args = ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', ours, theirs]
  const { code, stdout, stderr } = await store.git.run(args, { allow: [1, USAGE_ERROR] })
  if (code === USAGE_ERROR) throw new TenutoError('git_failed', 'Merging needs git 2.38 or later. Upgrade git.')
  const [tree, ...paths] = splitRecords(stdout)
  if (!tree || (code === 1 && paths.length === 0))
    throw new TenutoError('git_failed', `git merge-tree failed: ${stderr}`)
  // Git moves a file that is in a folder's way to NAME~SIDE.
  const conflicts = paths.map((path) => path.replace(`~${ours}`, '').replace(`~${theirs}`, ''))
  return { tree, conflicts: [...new Set(conflicts)] }
}

/** Gives the merged tree, or throws `conflict` with `advice` on what to do. */
export async function mergeCleanly(store: Store, sides: Sides, advice: string): Promise<string> {
  const { tree, conflicts } = await mergeTrees(store, sides)
  if (conflicts.length > 0) throw conflictIn(conflicts, advice, { inEdits: true })
  return tree
}

/** `inEdits` tells two sides' edits, which an agent can merge, from something that is in the way. */
export function conflictIn(paths: string[], advice: string, { inEdits = false } = {}): TenutoError {
  const message = `Nothing was changed, because of a conflict in ${namePaths(paths)}. ${advice}`
  return new TenutoError('conflict', message, { details: { paths, in_edits: inEdits } })
}

/** Those of `paths` that still hold a conflict marker from `mergeTrees`, which labels each side with a commit. */
export async function filesWithMarkers(store: Store, commit: string, paths: string[]): Promise<string[]> {
  const marked: string[] = []
  for (const path of paths) {
    const content = await store.readFile(commit, path)
    if (content && /^(<{7}|>{7}) [0-9a-f]{40}/m.test(content.toString('latin1'))) marked.push(path)
  }
  return marked
}
