import { isDeepStrictEqual } from 'node:util'
import { TenutoError } from '@tenuto/contracts'
import { exportTrees, hasIdentity, type PlannedCommit, type Series, writeCommits } from '../commits/export.ts'
import { withChanges } from '../commits/replay.ts'
import { changedPaths, listChanges } from '../diff/diff.ts'
import { mergeTrees } from '../diff/merge.ts'
import { type Checkout, type Head, isMidOperation, readHead } from '../git/checkout.ts'
import type { WriteRequest, Written } from './apply.ts'
import { passHooks, passHooksEarlier, withEditsAside } from './commit-hooks.ts'
import { planMove, refuseLockedIndex } from './head-move.ts'

interface Target {
  head: Head
  series: Series
}

/** Throws unless the user's git could commit now, and gives where. */
export async function headToCommitOn(checkout: Checkout): Promise<Head> {
  if ((await isMidOperation(checkout)) || (await checkout.git.text(['ls-files', '--unmerged']))) {
    const message =
      'The checkout is in the middle of a merge, a rebase or the like. Finish that, or apply with no commit.'
    throw new TenutoError('invalid_state', message)
  }
  if (!(await hasIdentity(checkout))) {
    const message = 'Git does not know who you are. Set user.name and user.email with `git config`, and try again.'
    throw new TenutoError('commit_refused', message)
  }
  await refuseLockedIndex(checkout)
  return readHead(checkout)
}

/**
 * Commits an apply whose files have just been written. The hooks see each commit in an index of its own, and the
 * branch moves once, after they have all agreed.
 */
export async function commitInCheckout(request: WriteRequest, written: Written, target: Target): Promise<Written> {
  try {
    return await commitAll(request, written, target)
  } catch (error) {
    throw await withEditsAside(request, error)
  }
}

async function commitAll(request: WriteRequest, written: Written, { head, series }: Target): Promise<Written> {
  const { store, checkout, journal } = request
  const { commits: planned } = await exportTrees(store, checkout, series)
  const last = planned.at(-1)
  if (!last) return written
  const users = { base: series.base, files: written.before }
  // The last goes first, since most refusals would come from it too.
  const final = await withHooksEdits(request, users, last, await passHooks(request, last))
  const earlier: PlannedCommit[] = []
  for (const commit of planned.slice(0, -1)) {
    earlier.push(await withHooksEdits(request, users, commit, await passHooksEarlier(request, commit, final.tree)))
  }
  const ids = await writeCommits(checkout, head.commit, [...earlier, final])
  // So that an undo takes the hooks' edits out too.
  const merged = await mergeTrees(store, { base: last.tree, ours: written.after, theirs: final.tree })
  const isEdited = merged.tree !== written.after && merged.conflicts.length === 0
  const after = isEdited ? await store.commit(merged.tree, [written.after], 'After the hooks') : written.after
  if (!isDeepStrictEqual(await readHead(checkout), head)) {
    throw new TenutoError('commit_refused', 'Nothing was committed, because HEAD moved while the hooks ran. Try again.')
  }
  const move = await planMove(store, checkout, { ref: refOf(head), from: head.commit, to: ids.at(-1) ?? null })
  await journal.moveHead(move, `commit: ${final.message.split('\n', 1)[0]}`)
  return { ...written, after, commits: ids, parent: head.commit }
}

/** Takes an apply's commits off the branch, if they are still its last and nothing else holds them. True if it did. */
export async function uncommit(
  request: WriteRequest,
  { commits = [], parent = null, branch }: Written,
): Promise<boolean> {
  const { store, checkout, journal } = request
  const [first] = commits
  const head = await readHead(checkout)
  if (!first || head.commit !== commits.at(-1) || head.branch !== branch) return false
  const holders = await checkout.git.text(['for-each-ref', '--format=%(refname)', `--contains=${first}`])
  const isShared = holders.split('\n').some((ref) => ref && ref !== refOf(head) && ref !== 'refs/stash')
  if (isShared || (await isMidOperation(checkout))) return false
  const move = await planMove(store, checkout, { ref: refOf(head), from: head.commit, to: parent })
  await journal.moveHead(move, 'tenuto: undo')
  return true
}

function refOf({ branch }: Head): string {
  return branch === null ? 'HEAD' : `refs/heads/${branch}`
}

/** What a hook staged joins the commit, but not in a file with other work of the user's, which its `git add` sweeps up. */
async function withHooksEdits(
  { store, checkout }: WriteRequest,
  { base, files }: { base: string; files: string },
  planned: PlannedCommit,
  passed: PlannedCommit,
): Promise<PlannedCommit> {
  if (planned.tree === passed.tree) return passed
  const users = new Set(await changedPaths(store, base, files))
  const staged = await listChanges(store, planned.tree, passed.tree, { renames: false })
  const edits = staged.filter(({ path }) => !users.has(path))
  const commits = [{ ...passed, tree: await withChanges(store, planned.tree, edits) }]
  return (await exportTrees(store, checkout, { parent: null, base, commits })).commits[0] ?? planned
}
