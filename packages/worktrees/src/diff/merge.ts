import { TenutoError } from '@tenuto/contracts'
import { joinRecords, namePaths, splitRecords } from '../files/file-names.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Repo } from '../git/repo.ts'
import { looseTreeOf } from '../store/loose-objects.ts'
import type { Entry, Store } from '../store/store.ts'
import { listChanges } from './diff.ts'
import { diffLines, replayEdits } from './lines.ts'
import { nameSides } from './markers.ts'

const USAGE_ERROR = 129
const MERGE_SETTINGS = '^merge\\.(default|renormalize|renamelimit|.+\\.(driver|recursive))$'
/** One that runs no script. Without its driver, a file is merged as text. */
const INERT_SETTING = /^merge\.\w+(\n|$)|^[^\n]*\.driver\n(true|false)$/

/** Each is a commit or a tree. */
export interface Sides {
  base: string
  ours: string
  theirs: string
  /**
   * Whose attributes and merge drivers decide. Git then runs in that folder, as the user's own merge would, so
   * neither a rule nor a driver's script is ever the copy that an agent can write.
   */
  checkout?: Checkout | Repo | null
}

type SidesInCheckout = Sides & { checkout: Checkout }

export interface Merged {
  /** With conflict markers in the files that have conflicts. */
  tree: string
  conflicts: string[]
  /** The paths of each conflict: several for a rename, or for a file that git moved aside. */
  groups: string[][]
}

/** A three-way merge that follows renames. What it makes is in the store alone. */
export async function mergeTrees(store: Store, sides: Sides): Promise<Merged> {
  const treeOf = (side: string): string => looseTreeOf(store, side) ?? side
  const baseTree = treeOf(sides.base)
  if (baseTree === treeOf(sides.ours)) return { tree: treeOf(sides.theirs), conflicts: [], groups: [] }
  if (baseTree === treeOf(sides.theirs)) return { tree: treeOf(sides.ours), conflicts: [], groups: [] }
  // `merge-tree` finds the base by itself, so both sides are given one made-up parent.
  const base = await store.commit(sides.base, [], 'Base')
  const [ours, theirs, env] = await Promise.all([
    store.commit(sides.ours, [base], 'Ours'),
    store.commit(sides.theirs, [base], 'Theirs'),
    sides.checkout ? mergeSettings(sides.checkout) : {},
  ])
  const git = sides.checkout ? store.git.withWorkTree(sides.checkout.root) : store.git
  const args = ['merge-tree', '--write-tree', '--name-only', '-z', ours, theirs]
  const { code, stdout, stderr } = await git.run(args, { allow: [1, USAGE_ERROR], env })
  if (code === USAGE_ERROR) throw new TenutoError('git_failed', 'Merging needs git 2.38 or later. Upgrade git.')
  const [tree, ...records] = splitRecords(stdout)
  const end = records.includes('') ? records.indexOf('') : records.length
  const paths = records.slice(0, end)
  if (!tree || (code === 1 && paths.length === 0))
    throw new TenutoError('git_failed', `git merge-tree failed: ${stderr}`)
  const conflicts = paths.map((path) => path.replace(`~${ours}`, '').replace(`~${theirs}`, ''))
  return { tree, conflicts: [...new Set(conflicts)], groups: groupConflicts(paths, records.slice(end + 1)) }
}

/** Git moves a file that is in the way of a folder, or of a symlink, to NAME~SIDE. */
export function isMovedAside(path: string): boolean {
  return /~[0-9a-f]{40,64}(_\d+)?$/.test(path)
}

/** The user's settings for merges, as the variables that give them to one git process. */
async function mergeSettings(checkout: Checkout | Repo): Promise<Record<string, string>> {
  const read = async ({ git, confined }: Repo): Promise<string[]> => {
    const all = splitRecords(await git.bytes(['config', '-z', '--get-regexp', MERGE_SETTINGS], { allow: [1] }))
    return all.filter((record) => !confined || INERT_SETTING.test(record))
  }
  const records = (await Promise.all(('repos' in checkout ? checkout.repos : [checkout]).map(read))).flat()
  const env: Record<string, string> = { GIT_CONFIG_COUNT: String(records.length) }
  for (const [at, record] of records.entries()) {
    const [key = '', ...lines] = record.split('\n')
    const value = lines.length > 0 ? lines.join('\n') : 'true'
    env[`GIT_CONFIG_KEY_${at}`] = key
    // What a driver prints must not be read as git's answer.
    env[`GIT_CONFIG_VALUE_${at}`] = key.endsWith('.driver') ? `exec >&2; ${value}` : value
  }
  return env
}

/** Each of git's messages is a count, that many paths, a kind and a text. Conflicts that share a path are one. */
function groupConflicts(paths: string[], messages: string[]): string[][] {
  const groups = new Map(paths.map((path) => [path, [path]]))
  for (let at = 0; at < messages.length; at += Number(messages[at]) + 3) {
    const named = messages.slice(at + 1, at + 1 + Number(messages[at]))
    if (!messages[at + 1 + named.length]?.startsWith('CONFLICT')) continue
    const group = [...new Set(named.flatMap((path) => groups.get(path) ?? path))].sort()
    for (const path of group) groups.set(path, group)
  }
  return [...new Set(groups.values())]
}

/** Gives the merged tree, or throws `conflict` with `advice` on what to do. */
export async function mergeCleanly(store: Store, sides: Sides, advice: string): Promise<string> {
  const { tree, conflicts } = await mergeTrees(store, sides)
  if (conflicts.length > 0) throw conflictIn(conflicts, advice, { inEdits: true })
  return tree
}

/** The same for taking a change back, where `merge=union` would keep the lines that are to go if others touch them. */
export async function revertCleanly(store: Store, sides: SidesInCheckout, advice: string): Promise<string> {
  const tree = await mergeCleanly(store, sides, advice)
  const edited = await listChanges(store, sides.base, sides.ours)
  const ours = new Map(edited.map(({ before, after }) => [before?.path, after]))
  const both = (await listChanges(store, sides.base, sides.theirs, { renames: false })).flatMap(({ before, after }) => {
    const own = before && ours.get(before.path)
    return before && after && own && own.id !== after.id ? [{ before, after, own }] : []
  })
  if (both.length === 0) return tree
  const git = store.git.withWorkTree(sides.checkout.root)
  const input = joinRecords(both.map(({ own }) => own.path))
  const attributes = splitRecords(await git.bytes(['check-attr', '-z', '--stdin', 'merge'], { input }))
  const replayed: Entry[] = []
  for (const { before, after, own } of both.filter((_, at) => attributes[at * 3 + 2] === 'union')) {
    const content = replayEdits(await diffLines(store, before.id, after.id), await diffLines(store, before.id, own.id))
    replayed.push({
      ...own,
      mode: own.mode === before.mode ? after.mode : own.mode,
      id: await store.writeBlob(content),
    })
  }
  return replayed.length > 0 ? store.editTree(tree, [], replayed) : tree
}

/**
 * Merges the user's work, `theirs`, into an agent's. A driver takes the user's side for the current one, as it does in
 * an apply, and conflict markers have the agent's side first.
 */
export async function mergeUsersWork(store: Store, sides: SidesInCheckout): Promise<Merged> {
  const asApplied = await mergeTrees(store, { ...sides, ours: sides.theirs, theirs: sides.ours })
  if (asApplied.conflicts.length === 0) return asApplied
  const merged = await mergeTrees(store, sides)
  const conflicted = new Set([...merged.conflicts, ...asApplied.conflicts])
  const driven = (await listChanges(store, merged.tree, asApplied.tree, { renames: false })).flatMap(
    ({ path, before, after }) => (before && after && !conflicted.has(path) ? after : []),
  )
  const named = new Set(merged.conflicts)
  const oneWay = asApplied.conflicts.filter((path) => !named.has(path))
  const tree = driven.length > 0 ? await store.editTree(merged.tree, [], driven) : merged.tree
  return {
    tree: await nameSides(store, sides.ours, tree, merged.conflicts),
    conflicts: [...conflicted],
    groups: [...merged.groups, ...oneWay.map((path) => [path])],
  }
}

/** `inEdits` tells two sides' edits, which an agent can merge, from something that is in the way. */
export function conflictIn(paths: string[], advice: string, { inEdits = false } = {}): TenutoError {
  const message = `Nothing was changed, because of a conflict in ${namePaths(paths)}. ${advice}`
  return new TenutoError('conflict', message, { details: { paths, in_edits: inEdits } })
}
