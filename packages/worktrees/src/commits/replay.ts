import { type Change, changedPaths, listChanges } from '../diff/diff.ts'
import { mergeTrees } from '../diff/merge.ts'
import type { Repo } from '../git/repo.ts'
import { lfsObjectsOf } from '../store/lfs.ts'
import type { Entry, Store } from '../store/store.ts'
import type { AgentCommit, Author } from './agent-commits.ts'

/** Commits of the agent's that have left the chat before: by their keys, and with `paths` only for those files. */
export interface Taken {
  keys: string[]
  paths?: string[] | undefined
}

export interface Replay {
  /** The changes that are leaving the chat are the difference between these two. */
  from: string
  to: string
  /** The commit or tree that they go on. */
  onto: string
  taken: Taken[]
  /** Files of which the user has discarded a part, or left one out. */
  trimmed: string[]
  /** Whose merge rules count. */
  repo?: Repo | undefined
}

export interface Replayed {
  /** The tree before it, if all that it changes has to wait for a later commit. */
  tree: string
  isEmpty: boolean
  message: string
  author: Author
}

/**
 * Makes the agent's commits anew on another parent, with nothing in them but the changes that are leaving. Each is
 * measured from `from`, so work of the user's that the agent's `git commit -a` swept up stays out. A file that does not
 * merge at one commit waits for the next.
 */
export async function replayCommits(store: Store, commits: AgentCommit[], replay: Replay): Promise<Replayed[]> {
  if (commits.length === 0) return []
  const { from, onto, repo } = replay
  const replayed: Replayed[] = []
  let [view, previous] = [from, onto]
  for (const { message, author, changes, waits } of await narrow(store, commits, replay)) {
    view = await withChanges(store, view, changes)
    const merged = await mergeTrees(store, { base: from, ours: onto, theirs: view, checkout: repo })
    const unmerged = new Set([...merged.conflicts, ...merged.groups.flat()])
    const back = unmerged.size > 0 ? await listChanges(store, merged.tree, previous, { renames: false }) : []
    const waiting = back.filter(({ path }) => unmerged.has(path))
    const tree = await withChanges(store, merged.tree, waiting)
    const isEmpty = (await changedPaths(store, previous, tree)).length === 0
    if (!isEmpty || waits || unmerged.size > 0) replayed.push({ tree, isEmpty, message, author })
    previous = tree
  }
  return replayed
}

/** Leaves in each commit the versions that may leave. `waits` is set where a later commit has to bring its work. */
async function narrow(store: Store, all: AgentCommit[], replay: Replay): Promise<(AgentCommit & { waits: boolean })[]> {
  const leaving = new Map(
    (await listChanges(store, replay.from, replay.to, { renames: false })).map((change) => [change.path, change]),
  )
  const commits = all.map((commit) => {
    const taken = replay.taken.filter(({ keys }) => keys.includes(commit.key))
    const gone = new Set(taken.flatMap(({ paths }) => paths ?? commit.changes.map(({ path }) => path)))
    const changes = commit.changes.filter(({ path }) => leaving.has(path) && !gone.has(path))
    return { ...commit, changes, waits: commit.changes.length === 0 && taken.length === 0 }
  })
  const first = lastHolding(commits, (path) => leaving.get(path)?.before)
  const final = lastHolding(commits, (path) => leaving.get(path)?.after)
  const withheld = await withheldPaths(store, commits, replay)
  const ids = commits.flatMap(({ changes }) => changes.flatMap(({ after }) => after?.id ?? []))
  const lost = new Set((await lfsObjectsOf(store, ids)).flatMap(({ blob, isHeld }) => (isHeld ? [] : blob)))
  return commits.flatMap((commit, at) => {
    const fresh = commit.changes.filter(({ path }) => at > (first.get(path) ?? -1))
    const due = fresh.filter(({ path }) => !withheld.has(path) || at <= (final.get(path) ?? Infinity))
    const changes = due.filter(
      ({ path, after }) => (!withheld.has(path) || final.has(path)) && !lost.has(after?.id ?? ''),
    )
    const waits = commit.waits || changes.length < due.length
    return changes.length > 0 || waits ? { ...commit, changes, waits } : []
  })
}

/** For each path, the place of the last commit that leaves it as `wanted` has it. */
function lastHolding(commits: AgentCommit[], wanted: (path: string) => Entry | null | undefined): Map<string, number> {
  const holds = ({ path, after }: Change): boolean =>
    after?.id === wanted(path)?.id && after?.mode === wanted(path)?.mode
  return new Map(commits.flatMap(({ changes }, at) => changes.filter(holds).map(({ path }) => [path, at] as const)))
}

/** The files in which the agent committed something that is not leaving: it was discarded, rewound or not chosen. */
async function withheldPaths(
  store: Store,
  commits: AgentCommit[],
  { from, to, trimmed }: Replay,
): Promise<Set<string>> {
  const last = new Map(commits.flatMap(({ changes }) => changes.map((change) => [change.path, change] as const)))
  const committed = await withChanges(store, from, [...last.values()])
  const differing = (await changedPaths(store, committed, to)).filter((path) => last.has(path))
  if (differing.length === 0) return new Set()
  const merged = await mergeTrees(store, { base: from, ours: to, theirs: committed })
  const rewritten = new Set(merged.conflicts)
  const surplus = (await changedPaths(store, to, merged.tree)).filter((path) => !rewritten.has(path))
  const suspect = new Set([...trimmed, ...surplus])
  return new Set(differing.filter((path) => suspect.has(path)))
}

/** `tree` with each of these files as its change leaves it. */
export async function withChanges(store: Store, tree: string, changes: Change[]): Promise<string> {
  if (changes.length === 0) return tree
  const removed = changes.map(({ path }) => path)
  const added = changes.flatMap(({ after }) => after ?? [])
  return store.editTree(tree, removed, added)
}

/** Chains replayed commits on `parent` in the store, under their own authors, and gives the last. */
export async function chainCommits(store: Store, parent: string | null, commits: Replayed[]): Promise<string | null> {
  let tip = parent
  for (const { tree, message, author } of commits) {
    const fields = Object.entries({ NAME: author.name || 'Agent', EMAIL: author.email, DATE: `@${author.date}` })
    const env = Object.fromEntries(
      fields.flatMap(([field, value]) => ['AUTHOR', 'COMMITTER'].map((role) => [`GIT_${role}_${field}`, value])),
    )
    const args = ['commit-tree', `${tree}^{tree}`, ...(tip ? ['-p', tip] : [])]
    tip = await store.git.text(args, { input: `${message}\n`, env })
  }
  return tip
}
