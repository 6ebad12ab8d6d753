import { TenutoError } from '@tenuto/contracts'
import {
  type Checkout,
  changedPaths,
  isInRoot,
  isMidOperation,
  noGitIn,
  type Origin,
  originAt,
  type Repo,
  readHead,
  treeAt,
} from '@tenuto/worktrees'
import type { StagedFiles } from '../../workspace/stages.ts'

/** A chat's files as one of its repos sees them: the stage has that repo's trees and origin. */
export interface RootFiles extends StagedFiles {
  root: string
  whole: StagedFiles
}

export async function filesIn(whole: StagedFiles, root: string): Promise<RootFiles> {
  const { store, stage } = whole
  const [baseline, checkpoint] = await Promise.all([
    treeAt(store, stage.baseline, root),
    treeAt(store, stage.checkpoint, root),
  ])
  return { ...whole, root, whole, stage: { ...stage, baseline, checkpoint, origin: originAt(stage.origin, root) } }
}

/** The repos in which `tree` differs from the chat's baseline. A project that is one repo always has it. */
export async function reposChanged({ store, stage }: StagedFiles, checkout: Checkout, tree: string): Promise<Repo[]> {
  if (!checkout.isPlain) return checkout.repos
  const paths = await changedPaths(store, stage.baseline, tree)
  return checkout.repos.filter((repo) => paths.some((path) => isInRoot(repo.path, path)))
}

/** Throws if there is nowhere to commit. */
export function requireRepos(checkout: Checkout, repos: Repo[]): [Repo, ...Repo[]] {
  const [first, ...rest] = repos
  if (first) return [first, ...rest]
  if (checkout.repos.length === 0) throw noGitIn(checkout.root)
  throw new TenutoError('unsupported_repo', 'None of these changes is in a git repo. Apply them with no commit.')
}

/** What each of a chat's repos showed when it last saw them. */
export function rootsOf(origin: Origin): (Origin & { path: string })[] {
  return origin.roots ?? [{ ...origin, path: '' }]
}

/** Throws `branch_changed` unless each of `repos` is on the branch that `expected` has for it, if that has one. */
export async function refuseOtherBranch(
  repos: Repo[],
  expected: { path: string; branch: string | null }[],
  verb: 'apply' | 'undo',
): Promise<void> {
  const name = (of: string | null): string => (of === null ? 'a detached HEAD' : `the branch ${of}`)
  for (const repo of repos) {
    const then = expected.find(({ path }) => path === repo.path)
    const { branch } = await readHead(repo)
    if (!then || branch === then.branch) continue
    const advice =
      branch === null && (await isMidOperation(repo)) ? 'Finish the rebase or bisection there' : 'Switch back'
    const start = verb === 'apply' ? 'This chat started from' : 'That apply was made on'
    const message = `${start} ${name(then.branch)}, and ${repo.path ? `the repo ${repo.path}` : 'the checkout'} is on ${name(branch)}. ${advice}, or confirm to ${verb} there.`
    throw new TenutoError('branch_changed', message, { details: { branch: then.branch, checkout_branch: branch } })
  }
}
