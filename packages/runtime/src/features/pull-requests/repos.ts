import { hasCode, type NewPullRequest, type Selection, TenutoError } from '@tenuto/contracts'
import { changedPaths, openCheckout, type Repo, repoAt, type Selected, treeAt, withinRoot } from '@tenuto/worktrees'
import { filesIn, type RootFiles, reposChanged, requireRepos } from '../../services/changes/roots.ts'
import { takeSelected } from '../../services/changes/selection.ts'
import type { StagedFiles } from '../../workspace/stages.ts'

/** One of a project's repos, and the chat's files in it. */
export interface InRepo {
  repo: Repo
  files: RootFiles
}

/** The repo that a request names, or else each that has some of its changes or is among the roots `open`. */
export async function reposFor(
  whole: StagedFiles,
  request: Pick<NewPullRequest, 'repo'> & Selection,
  open: string[] = [],
): Promise<[InRepo, ...InRepo[]]> {
  const checkout = openCheckout(whole.project)
  const choose = async (): Promise<Repo[]> => {
    if (request.repo !== undefined || !checkout.isPlain) return [repoAt(checkout, request.repo?.replace(/\/+$/, ''))]
    const { tree } = await takeSelected(whole, request).catch((error: unknown) => {
      if (!hasCode(error, 'no_changes') || open.length === 0) throw error
      return { tree: whole.stage.baseline }
    })
    const changed = await reposChanged(whole, checkout, tree)
    return checkout.repos.filter((repo) => changed.includes(repo) || open.includes(repo.path))
  }
  const [first, ...rest] = requireRepos(checkout, await choose())
  const withFiles = async (repo: Repo): Promise<InRepo> => ({ repo, files: await filesIn(whole, repo.path) })
  return Promise.all([withFiles(first), ...rest.map(withFiles)])
}

/** The selected changes, as far as they are in one repo. */
export async function takeSelectedIn(
  { whole, root, store, stage }: RootFiles,
  selection: Selection,
): Promise<Selected> {
  const selected = await takeSelected(whole, selection)
  if (root === '') return selected
  const tree = await treeAt(store, selected.tree, root)
  const paths = new Set([...withinRoot(root, selected.paths), ...(await changedPaths(store, stage.baseline, tree))])
  if (paths.size > 0) return { tree, paths: [...paths] }
  throw new TenutoError('no_changes', `None of these changes is in ${root}.`)
}

/** For a preview's `repos`. */
export function namesOf(targets: InRepo[]): string[] {
  return targets.map(({ repo }) => repo.path).filter(Boolean)
}
