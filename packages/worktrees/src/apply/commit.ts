import fs from 'node:fs/promises'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { TenutoError } from '@tenuto/contracts'
import { exportTrees, hasIdentity, type PlannedCommit, type Series, writeCommits } from '../commits/export.ts'
import { withChanges } from '../commits/replay.ts'
import { changedPaths, listChanges } from '../diff/diff.ts'
import { mergeTrees } from '../diff/merge.ts'
import { copyIndex } from '../files/disk.ts'
import { namePaths } from '../files/file-names.ts'
import { type Checkout, type Head, isMidOperation, readHead } from '../git/checkout.ts'
import { runWithHooks } from '../git/hooked-git.ts'
import type { WriteRequest, Written } from './apply.ts'
import { planMove, refuseLockedIndex } from './head-move.ts'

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
export async function commitInCheckout(
  request: WriteRequest,
  written: Written,
  { head, series }: { head: Head; series: Series },
): Promise<Written> {
  const { store, checkout, journal } = request
  const { commits: planned } = await exportTrees(store, checkout, series)
  const last = planned.at(-1)
  if (!last) return written
  // The last goes first, since it alone matches the files, which a formatter will mend.
  const final = await passHooks(request, last)
  const earlier: PlannedCommit[] = []
  for (const commit of planned.slice(0, -1)) earlier.push({ ...(await passHooks(request, commit)), tree: commit.tree })
  const { tree, after } = await takeHooksEdits(request, written, { base: series.base, from: last.tree, to: final.tree })
  const ids = await writeCommits(checkout, head.commit, [...earlier, { ...final, tree }])
  if (!isDeepStrictEqual(await readHead(checkout), head)) {
    throw new TenutoError('commit_refused', 'Nothing was committed, because HEAD moved while the hooks ran. Try again.')
  }
  const move = await planMove(store, checkout, { ref: refOf(head), from: head.commit, to: ids.at(-1) ?? null })
  await journal.moveHead(move, `commit: ${final.message.split('\n', 1)[0]}`)
  return { ...written, after, commits: ids, parent: head.commit }
}

/** For commits that are made and recorded. As with git, its failure changes nothing. */
export async function runPostCommit(checkout: Checkout): Promise<void> {
  await runWithHooks(checkout, ['hook', 'run', '--ignore-missing', 'post-commit'])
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

/** Gives the commit as the hooks leave it. */
async function passHooks(request: WriteRequest, commit: PlannedCommit): Promise<PlannedCommit> {
  const { checkout, journal } = request
  const [index, file] = [path.join(journal.folder, 'commit-index'), path.join(journal.folder, 'COMMIT_EDITMSG')]
  const git = checkout.git.withIndex(index)
  await copyIndex(path.join(checkout.gitFolder, 'index'), index)
  await git.run(['read-tree', '--reset', '-i', commit.tree])
  await git.run(['update-index', '-q', '--refresh'], { allow: 'any' })
  await fs.writeFile(file, `${commit.message.replaceAll('\0', '')}\n`)
  for (const [name = '', ...args] of [['pre-commit'], ['prepare-commit-msg', file, 'message'], ['commit-msg', file]]) {
    const env = { GIT_INDEX_FILE: index, GIT_EDITOR: ':' }
    const { isOk, output } = await runWithHooks(checkout, ['hook', 'run', '--ignore-missing', name, '--', ...args], env)
    if (!isOk) throw await refusal(request, name, output)
  }
  const message = await git.text(['stripspace'], { input: await fs.readFile(file) })
  if (!message) throw await refusal(request, 'commit-msg', 'The message is empty.')
  return { ...commit, message, tree: await git.text(['write-tree', '--missing-ok']) }
}

async function refusal({ checkout, journal }: WriteRequest, hook: string, output: string): Promise<TenutoError> {
  const folder = path.join(checkout.gitFolder, 'tenuto', `refused-${journal.id}`)
  const edited = await journal.setEditsAside(folder)
  const kept = edited.length > 0 ? ` What was written to ${namePaths(edited)} while it ran is kept in ${folder}.` : ''
  const message = `Nothing was changed, because your ${hook} hook refused the commit.${kept}\n${output}`
  return new TenutoError('commit_refused', message.trim(), { details: { hook, output } })
}

/** What a hook staged joins the commit, but not in a file with other work of the user's, which its `git add` sweeps up. */
async function takeHooksEdits(
  { store, checkout }: WriteRequest,
  written: Written,
  { base, from, to }: { base: string; from: string; to: string },
): Promise<{ tree: string; after: string }> {
  if (from === to) return { tree: from, after: written.after }
  await store.refresh(checkout)
  const users = new Set(await changedPaths(store, base, written.before))
  const edits = (await listChanges(store, from, to, { renames: false })).filter((edit) => !users.has(edit.path))
  const commits = [{ tree: await withChanges(store, from, edits), message: '' }]
  const [{ tree = from } = {}] = (await exportTrees(store, checkout, { parent: null, base, commits })).commits
  // So that an undo takes the hook's edits out too.
  const merged = await mergeTrees(store, { base: from, ours: written.after, theirs: tree })
  if (merged.conflicts.length > 0) return { tree, after: written.after }
  return { tree, after: await store.commit(merged.tree, [written.after], 'After the hooks') }
}
