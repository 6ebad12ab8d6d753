import { hasCode, type NewPullRequest, nullOn, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import {
  type BranchPlan,
  changedPaths,
  conflictIn,
  isAncestor,
  listChanges,
  mergeCleanly,
  mergeTrees,
  missingFrom,
  planBranch,
  type Repo,
  type Series,
  type Store,
  treeAt,
} from '@tenuto/worktrees'
import { agentCommits, planCommits } from '../../services/changes/commits.ts'
import type { RootFiles } from '../../services/changes/roots.ts'
import { isWhole } from '../../services/changes/selection.ts'
import type { PullRequestRow } from './pull-request-row.ts'
import { takeSelectedIn } from './repos.ts'

export interface Planning {
  sql: Sql
  files: RootFiles
  repo: Repo
  request: NewPullRequest
}

export interface Plan {
  series: Series
  /** The chat's whole work is the difference between these two. `onto` is that work on the user's commit. */
  from: string
  to: string
  onto: BranchPlan
  keys: string[]
  /** A message for all of it. */
  draft: string
}

type Apply = { before: string; after: string }

export async function planOpening({ sql, files, repo, request }: Planning): Promise<Plan> {
  const { store, stage } = files
  const [from, to] = [stage.baseline, (await takeSelectedIn(files, request)).tree]
  const onto = await planBranch(store, repo, { origin: stage.origin, from, to })
  const series = await planCommits(sql, files, { ...wording(request), tree: to, parent: onto.parent, repo })
  if (series.commits.length === 0) throw new TenutoError('no_changes', 'Your branch has these changes already.')
  return { series, from, to, onto, keys: series.keys, draft: series.draft }
}

/**
 * Commits on `tip` for what the chat has done since its last push. What others pushed meanwhile stays, and a sync
 * since then becomes a merge.
 */
export async function planUpdate(planning: Planning, row: PullRequestRow, tip: string): Promise<Plan> {
  const { sql, files, repo, request } = planning
  const { store } = files
  const { pushed } = row
  const [fromThen, toThen] = pushed.files ? [`${pushed.files}^`, pushed.files] : [pushed.commit, pushed.commit]
  const selected = await takeSelectedIn(files, request).catch((error: unknown) => {
    if (!hasCode(error, 'no_changes') || !isWhole(request)) throw error
    return { tree: files.stage.checkpoint, paths: [] }
  })
  const from = await withoutOwnWork(planning, row, selected.tree)
  const earlier = await mergeTrees(store, { base: fromThen, ours: toThen, theirs: from })
  const since = earlier.conflicts.length === 0 ? { tree: earlier.tree, keys: pushed.keys } : null
  if (!isWhole(request) && !since) throw conflictIn(earlier.conflicts, 'After that sync, push all of the changes.')
  const to = isWhole(request) ? selected.tree : await withFiles(store, earlier.tree, selected.tree, selected.paths)
  const onto = await planBranch(store, repo, { origin: files.stage.origin, from, to, published: pushed.parent })

  const synced = onto.parent !== pushed.parent ? onto.parent : null
  const kept = files.stage.origin.kept ?? null
  const shared = (await firstWith(repo, pushed.parent, [kept]))
    ? pushed.parent
    : await sharedCommit(repo, pushed.parent, synced)
  const base =
    (await firstWith(repo, pushed.commit, [synced, kept])) ??
    (await mergeTrees(store, { base: fromThen, ours: shared ?? onto.base, theirs: toThen })).tree
  const advice = `${row.branch} has work that this chat lacks. Bring that in with \`tenuto sync --from ${row.place.remote}/${row.branch} --resolve\`.`
  const tree = await mergeCleanly(store, { base, ours: tip, theirs: onto.tree, checkout: repo }, advice)
  const planned =
    since &&
    (await planCommits(sql, files, { ...wording(request), tree: to, parent: tip, since, repo }).catch(
      nullOn('conflict'),
    ))
  const commits = planned?.commits ?? []
  if (synced && !(await isAncestor(repo, synced, tip))) {
    const message = `Merge ${files.stage.origin.branch ?? row.seen?.base ?? synced.slice(0, 10)} into ${row.branch}`
    commits.push({ tree, message, merges: synced })
  } else if ((await changedPaths(store, commits.at(-1)?.tree ?? tip, tree)).length > 0) {
    commits.push({ tree, message: request.message ?? `Update ${row.branch}` })
  }
  const keys = isWhole(request) ? (await agentCommits(files)).map(({ key }) => key) : pushed.keys
  return { series: { parent: tip, base: tip, commits }, from, to, onto, keys, draft: planned?.draft ?? '' }
}

/** The first of `commits` that has `wanted` in its history. */
async function firstWith(repo: Repo, wanted: string | null, commits: (string | null)[]): Promise<string | null> {
  for (const commit of commits) if (wanted && commit && (await isAncestor(repo, wanted, commit))) return commit
  return null
}

/** A sync may have gone to a commit that lacks some of the branch's, which must not count as taking those back. */
async function sharedCommit({ git }: Repo, parent: string | null, synced: string | null): Promise<string | null> {
  return (parent && synced && (await git.text(['merge-base', parent, synced], { allow: [1] }))) || parent
}

/** The baseline, less what was applied to the checkout since the pull request was opened and is not committed there. */
async function withoutOwnWork({ sql, files, repo }: Planning, row: PullRequestRow, to: string): Promise<string> {
  const { store, stage } = files
  const applies = await loadApplies(
    sql,
    files,
    stage.applied.filter((id) => !row.pushed.applied.includes(id)),
  )
  if (applies.length === 0) return stage.baseline
  const changes = { origin: stage.origin, from: stage.baseline, to, published: row.pushed.parent }
  const plain = await planBranch(store, repo, changes).catch(nullOn('conflict'))
  if (plain && (await missingFrom(store, plain, stage.baseline, applies)).length === 0) return stage.baseline
  const advice = 'You have edited what was applied from this chat. Commit that and sync, or undo the apply.'
  let tree = stage.baseline
  for (const { before, after } of applies) {
    tree = await mergeCleanly(store, { base: after, ours: tree, theirs: before }, advice)
  }
  return tree
}

/** As far as they are in one repo, the latest first. */
export async function loadApplies(sql: Sql, { store, root }: RootFiles, ids: string[]): Promise<Apply[]> {
  const rows = await sql<Apply[]>`
    select before, after from applies where id = any(${ids}::text[]) order by created_at desc`
  const applies: Apply[] = []
  for (const { before, after } of rows) {
    applies.push({ before: await treeAt(store, before, root), after: await treeAt(store, after, root) })
  }
  return applies
}

/** `tree`, with these files as `source` has them. A file that `source` renamed to one of them goes. */
export async function withFiles(store: Store, tree: string, source: string, paths: string[]): Promise<string> {
  const wanted = new Set(paths)
  const changes = (await listChanges(store, tree, source)).filter(({ path }) => wanted.has(path))
  const removed = changes.flatMap(({ before }) => before?.path ?? [])
  const added = changes.flatMap(({ after }) => after ?? [])
  return store.editTree(tree, removed, added)
}

function wording({ squash, message }: NewPullRequest): Pick<NewPullRequest, 'squash' | 'message'> {
  return { squash: squash ?? message !== undefined, message }
}
