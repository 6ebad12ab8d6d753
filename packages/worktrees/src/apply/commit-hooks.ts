import fs from 'node:fs/promises'
import path from 'node:path'
import { hasCode, TenutoError } from '@tenuto/contracts'
import type { PlannedCommit } from '../commits/export.ts'
import { changedPaths } from '../diff/diff.ts'
import { copyIndex } from '../files/disk.ts'
import { namePaths } from '../files/file-names.ts'
import { underRoot } from '../git/checkout.ts'
import { findHook, runWithHooks } from '../git/hooked-git.ts'
import type { Repo } from '../git/repo.ts'
import { importObjects } from '../store/objects.ts'
import { withTreeAt } from '../store/roots.ts'
import { applyToCheckout, type WriteRequest } from './apply.ts'

/** A write, and the repo that is committed to. A commit's tree is that repo's alone. */
export interface RepoRequest extends WriteRequest {
  repo: Repo
}

/** Gives the commit as the hooks leave it. */
export async function passHooks(request: RepoRequest, commit: PlannedCommit): Promise<PlannedCommit> {
  const { store, repo, journal } = request
  const folder = path.join(journal.folder, 'for-hooks')
  const [index, file] = [path.join(folder, 'commit-index'), path.join(folder, 'COMMIT_EDITMSG')]
  const git = repo.git.withIndex(index)
  await fs.rm(folder, { force: true, recursive: true })
  await fs.mkdir(folder, { recursive: true })
  await copyIndex(path.join(repo.gitFolder, 'index'), index)
  await git.run(['read-tree', '--reset', '-i', commit.tree])
  await git.run(['update-index', '-q', '--refresh'], { allow: 'any' })
  await fs.writeFile(file, `${commit.message.replaceAll('\0', '')}\n`)
  for (const hook of [['pre-commit'], ['prepare-commit-msg', file, 'message'], ['commit-msg', file]]) {
    await passHook(request, index, hook)
  }
  const message = await git.text(['stripspace'], { input: await fs.readFile(file) })
  if (!message) throw refusal(repo, 'commit-msg', 'The message is empty.')
  const tree = await git.text(['write-tree', '--missing-ok'])
  if (tree !== commit.tree) await importObjects(repo.commonFolder, store.folder)
  return { ...commit, message, tree }
}

/**
 * The same for a commit before the last, whose tree is `last`, in a checkout that holds `files`. A linter reads the
 * files and not the index, so they are set to that commit meanwhile, unless the user's own edits are in the way.
 */
export async function passHooksEarlier(
  request: RepoRequest,
  commit: PlannedCommit,
  { last, files }: { last: string; files: string },
): Promise<PlannedCommit> {
  const { store, repo } = request
  if (!(await findHook(repo, 'pre-commit'))) return passHooks(request, commit)
  const journal = request.journal.nested()
  try {
    const inProject = (tree: string): Promise<string> => withTreeAt(store, files, repo.path, tree)
    await applyToCheckout({ ...request, journal }, await inProject(last), await inProject(commit.tree)).catch(
      (error: unknown) => {
        if (!hasCode(error, 'conflict') || !error.details.in_edits) throw error
      },
    )
    const passed = await passHooks(request, commit)
    const staged = new Set(
      (await changedPaths(store, commit.tree, passed.tree)).map((file) => underRoot(repo.path, file)),
    )
    const edited = await journal.editedPaths()
    if (edited.some((file) => !staged.has(file))) {
      throw new TenutoError('commit_refused', 'Nothing was changed, because files were saved while the hooks ran.')
    }
    await journal.setEditsAside(path.join(journal.folder, 'edits'))
    return passed
  } catch (error) {
    throw await withEditsAside({ ...request, journal }, error)
  } finally {
    await journal.rollBack()
    await journal.close()
  }
}

/** For commits that are made and recorded. As with git, its failure changes nothing. */
export async function runPostCommit(repo: Repo): Promise<void> {
  await runWithHooks(repo, ['hook', 'run', '--ignore-missing', 'post-commit'])
}

/** In a confined repo, a hook sees the checkout read-only, and writes only to the folder of the index and the message. */
async function passHook({ store, repo }: RepoRequest, index: string, [name = '', ...args]: string[]): Promise<void> {
  if (repo.confined && !(await findHook(repo, name))) return
  const folder = path.dirname(index)
  const guard = repo.confined ? ['sh', store.guardScript, store.projectFolder, folder] : []
  const env = { GIT_INDEX_FILE: index, GIT_EDITOR: ':' }
  const { isOk, output } = await runWithHooks(
    repo,
    ['hook', 'run', '--ignore-missing', name, '--', ...args],
    env,
    guard,
  )
  if (!isOk) throw refusal(repo, name, output)
  const left = repo.confined ? await fs.readdir(folder, { withFileTypes: true }) : []
  if (!left.every((entry) => entry.isFile())) throw refusal(repo, name, 'It left something other than files.')
}

function refusal(repo: Repo, hook: string, output: string): TenutoError {
  const message = `Nothing was changed, because your ${hook} hook refused the commit${repo.path && ` in ${repo.path}`}.\n${output}`
  return new TenutoError('commit_refused', message.trim(), { details: { hook, output } })
}

/** A formatter's edits would stop a roll-back, and cannot be told from a save of the user's. So they are moved, and named. */
export async function withEditsAside({ repo, journal }: RepoRequest, error: unknown): Promise<unknown> {
  if (!(error instanceof TenutoError)) return error
  const folder = path.join(repo.gitFolder, 'tenuto', `refused-${journal.id}`)
  const edited = await journal.setEditsAside(folder)
  if (edited.length === 0) return error
  const message = `${error.message}\nWhat was written to ${namePaths(edited)} meanwhile is kept in ${folder}.`
  return new TenutoError(error.code, message, { cause: error, details: error.details })
}
