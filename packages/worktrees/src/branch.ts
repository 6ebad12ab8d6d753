import { TenutoError } from '@tenuto/contracts'
import { exportCommits, type Series } from './commits/export.ts'
import { changedPaths } from './diff/diff.ts'
import { conflictIn, mergeTrees } from './diff/merge.ts'
import { namePaths } from './files/file-names.ts'
import { type Repo, readHead } from './git/repo.ts'
import { usersGit } from './git/users-git.ts'
import type { Origin } from './store/snapshot.ts'
import type { Store } from './store/store.ts'

export interface BranchChanges {
  origin: Origin
  /** The commit holds the difference between these two, and none of the uncommitted work that is in both. */
  from: string
  to: string
  /** A commit that is published, whatever has become of the user's branches. */
  published?: string | null | undefined
}

/** Where the commit would go, and what it would hold. `base` is the parent, or the empty tree where there is none. */
export interface BranchPlan {
  parent: string | null
  base: string
  tree: string
}

/**
 * Puts the changes on the first parent that takes them: work that they build on may have been committed since. The
 * store must have been refreshed.
 */
export async function planBranch(store: Store, repo: Repo, changes: BranchChanges): Promise<BranchPlan> {
  await refuseSubmodules(store, changes)
  const { origin, published } = changes
  const parents = [
    ...(published && published === origin.commit ? [published] : []),
    ...(await parentsFor(repo, origin)),
  ]
  let conflicts: string[] = []
  for (const parent of parents) {
    const base = parent ?? (await store.editTree(null, [], []))
    const merged = await mergeTrees(store, { base: changes.from, ours: base, theirs: changes.to })
    if (merged.conflicts.length === 0) return { parent, base, tree: merged.tree }
    conflicts = merged.conflicts
  }
  throw conflictIn(conflicts, 'The changes build on work that is not committed on your branch; commit that first.')
}

/** The commit that the chat started from, unless the user has dropped or rewritten it since; then their branch's tip. */
async function parentsFor(repo: Repo, origin: Origin): Promise<(string | null)[]> {
  const { git } = repo
  const commitAt = (name: string): Promise<string> =>
    git.text(['rev-parse', '--quiet', '--verify', `${name}^{commit}`], { allow: [1] })
  const own = origin.branch && (await commitAt(`refs/heads/${origin.branch}`))
  const tip = own || (await readHead(repo)).commit
  if (!origin.commit) return [...new Set([null, own || null])]
  if (own === origin.commit) return [own]
  const holders = own ? [own, '--remotes'] : ['--branches', '--remotes', '--tags', ...(tip ? [tip] : [])]
  const isHeld =
    (await commitAt(origin.commit)) && !(await git.text(['rev-list', '-1', origin.commit, '--not', ...holders, '--']))
  return isHeld ? [...new Set([origin.commit, own || origin.commit])] : [tip]
}

/** Those files of the changes from each `before` to its `after` that a branch's parent does not hold. */
export async function missingFrom(
  store: Store,
  { base }: BranchPlan,
  current: string,
  changes: { before: string; after: string }[],
): Promise<string[]> {
  const differing = new Set(await changedPaths(store, base, current))
  let missing: string[] = []
  for (const { before, after } of differing.size > 0 ? changes : []) {
    const { tree, conflicts } = await mergeTrees(store, { base: before, ours: base, theirs: after })
    missing = missing.concat(conflicts, await changedPaths(store, base, tree))
  }
  return [...new Set(missing)].filter((file) => differing.has(file)).sort()
}

/** Adds commits and one new branch to the user's repo, and gives its tip. Its files, index and HEAD stay as they are. */
export async function saveBranch(store: Store, repo: Repo, name: string, series: Series): Promise<string> {
  await checkBranchName(repo, name)
  const commit = (await exportCommits(store, repo, series)).ids.at(-1) ?? ''
  await usersGit(repo, (git) => git.branch(['--no-track', name, commit]))
  return commit
}

export async function checkRefName({ git }: Repo, name: string): Promise<void> {
  const ref = `refs/heads/${name}`
  if (/^-|^HEAD$|^@$|\0/.test(name) || (await git.run(['check-ref-format', ref], { allow: [1] })).code !== 0) {
    throw new TenutoError('invalid_request', `"${name}" cannot be the name of a branch. Try one like fix/login.`)
  }
}

/** For a new branch. */
export async function checkBranchName(repo: Repo, name: string): Promise<void> {
  await checkRefName(repo, name)
  const { git } = repo
  const ref = `refs/heads/${name}`
  const refs = (await git.text(['for-each-ref', '--format=%(refname)', 'refs/heads'])).split('\n')
  refs.push(await git.text(['symbolic-ref', '--quiet', 'HEAD'], { allow: [1] }))
  const taken = refs.find((other) => other && (`${other}/`.startsWith(`${ref}/`) || ref.startsWith(`${other}/`)))
  if (taken) {
    const message = `The branch ${taken.slice('refs/heads/'.length)} already exists. Choose another name.`
    throw new TenutoError('invalid_state', message)
  }
}

async function refuseSubmodules(store: Store, { from, to, origin }: BranchChanges): Promise<void> {
  const inSubmodule = (file: string): boolean => origin.submodules.some((sub) => `${file}/`.startsWith(`${sub.path}/`))
  const paths = (await changedPaths(store, from, to)).filter(inSubmodule)
  if (paths.length === 0) return
  const message = `A branch cannot hold a change inside a submodule: ${namePaths(paths)}. Apply those files, or leave them out.`
  throw new TenutoError('unsupported_repo', message, { details: { paths } })
}
