import { isDeepStrictEqual } from 'node:util'
import { TenutoError } from '@tenuto/contracts'
import { authorOf, exportTrees, hasIdentity, type PlannedCommit, type Series, writeCommits } from '../commits/export.ts'
import { withChanges } from '../commits/replay.ts'
import { changedPaths, listChanges } from '../diff/diff.ts'
import { mergeTrees } from '../diff/merge.ts'
import { type Head, isMidOperation, type Repo, readHead } from '../git/repo.ts'
import { treeAt, withTreeAt } from '../store/roots.ts'
import type { Store } from '../store/store.ts'
import { rootsWritten, type WriteRequest, type Written, type WrittenRoot, withCommits } from './apply.ts'
import { passHooks, passHooksEarlier, type RepoRequest, withEditsAside } from './commit-hooks.ts'
import { type HeadMove, planMove, refuseLockedIndex } from './head-move.ts'

interface Target {
  repo: Repo
  head: Head
  series: Series
}

/** `after` is the checkout with what the hooks wrote. */
interface Made {
  ids: string[]
  subject: string
  after: string
}

/** Throws unless the user's git could commit now, and gives where. */
export async function headToCommitOn(repo: Repo): Promise<Head> {
  if ((await isMidOperation(repo)) || (await repo.git.text(['ls-files', '--unmerged']))) {
    const message = `${repo.path ? `The repo ${repo.path}` : 'The checkout'} is in the middle of a merge, a rebase or the like. Finish that, or apply with no commit.`
    throw new TenutoError('invalid_state', message)
  }
  if (!(await hasIdentity(repo))) {
    const message = 'Git does not know who you are. Set user.name and user.email with `git config`, and try again.'
    throw new TenutoError('commit_refused', message)
  }
  await refuseLockedIndex(repo)
  return readHead(repo)
}

/**
 * Commits an apply whose files have just been written. The hooks see each commit in an index of its own, and the
 * branches move once, after the hooks of every repo have agreed.
 */
export async function commitInCheckout(request: WriteRequest, applied: Written, targets: Target[]): Promise<Written> {
  const { store, journal } = request
  let current = targets[0]?.repo
  try {
    let written = applied
    const made: (Target & Made)[] = []
    for (const target of targets.filter(({ series }) => series.commits.length > 0)) {
      current = target.repo
      const { ids, subject, after } = await makeCommits({ ...request, repo: target.repo }, written, target)
      written = withCommits({ ...written, after }, target.repo.path, { commits: ids, parent: target.head.commit })
      made.push({ ...target, ids, subject, after })
    }
    const moves = []
    for (const { repo, head, ids, subject } of made) {
      if (!isDeepStrictEqual(await readHead(repo), head)) {
        throw new TenutoError(
          'commit_refused',
          'Nothing was committed, because HEAD moved while the hooks ran. Try again.',
        )
      }
      const move = await planMove(store, repo, { ref: refOf(head), from: head.commit, to: ids.at(-1) ?? null })
      moves.push({ ...move, reason: `commit: ${subject}` })
    }
    await journal.moveHeads(moves)
    return written
  } catch (error) {
    throw current ? await withEditsAside({ ...request, repo: current }, error) : error
  }
}

async function makeCommits(request: RepoRequest, written: Written, { head, series }: Target): Promise<Made> {
  const { store, repo } = request
  const { commits: planned } = await exportTrees(store, repo, series)
  const last = planned.at(-1)
  if (!last) return { ids: [], subject: '', after: written.after }
  const users = { base: series.base, files: await treeAt(store, written.before, repo.path) }
  // The last goes first, since most refusals would come from it too.
  const final = await withHooksEdits(request, users, last, await passHooks(request, last))
  const earlier: PlannedCommit[] = []
  for (const commit of planned.slice(0, -1)) {
    const passed = await passHooksEarlier(request, commit, { last: final.tree, files: written.after })
    earlier.push(await withHooksEdits(request, users, commit, passed))
  }
  const ids = await writeCommits(repo, head.commit, [...earlier, final], authorOf(series))
  // So that an undo takes the hooks' edits out too.
  const ours = await treeAt(store, written.after, repo.path)
  const merged = await mergeTrees(store, { base: last.tree, ours, theirs: final.tree })
  const edited =
    merged.tree !== ours &&
    merged.conflicts.length === 0 &&
    (await withTreeAt(store, written.after, repo.path, merged.tree))
  const after = edited ? await store.commit(edited, [written.after], 'After the hooks') : written.after
  return { ids, subject: final.message.split('\n', 1)[0] ?? '', after }
}

/** Takes an apply's commits off each branch whose last they still are, unless something else holds them. Gives those repos. */
export async function uncommit({ store, checkout, journal }: WriteRequest, written: Written): Promise<WrittenRoot[]> {
  const taken: WrittenRoot[] = []
  const moves = []
  for (const root of rootsWritten(written)) {
    const repo = checkout.repos.find(({ path }) => path === root.path)
    const move = repo && (await planUncommit(store, repo, root))
    if (!move) continue
    taken.push(root)
    moves.push({ ...move, reason: 'tenuto: undo' })
  }
  await journal.moveHeads(moves)
  return taken
}

async function planUncommit(
  store: Store,
  repo: Repo,
  { commits = [], parent = null, branch }: WrittenRoot,
): Promise<HeadMove | null> {
  const [first] = commits
  const head = await readHead(repo)
  if (!first || head.commit !== commits.at(-1) || head.branch !== branch) return null
  const holders = await repo.git.text(['for-each-ref', '--format=%(refname)', `--contains=${first}`])
  const isShared = holders.split('\n').some((ref) => ref && ref !== refOf(head) && ref !== 'refs/stash')
  if (isShared || (await isMidOperation(repo))) return null
  return planMove(store, repo, { ref: refOf(head), from: head.commit, to: parent })
}

function refOf({ branch }: Head): string {
  return branch === null ? 'HEAD' : `refs/heads/${branch}`
}

/** What a hook staged joins the commit, but not in a file with other work of the user's, which its `git add` sweeps up. */
async function withHooksEdits(
  { store, repo }: RepoRequest,
  { base, files }: { base: string; files: string },
  planned: PlannedCommit,
  passed: PlannedCommit,
): Promise<PlannedCommit> {
  if (planned.tree === passed.tree) return passed
  const users = new Set(await changedPaths(store, base, files))
  const staged = await listChanges(store, planned.tree, passed.tree, { renames: false })
  const edits = staged.filter(({ path }) => !users.has(path))
  const commits = [{ ...passed, tree: await withChanges(store, planned.tree, edits) }]
  return (await exportTrees(store, repo, { parent: null, base, commits })).commits[0] ?? planned
}
