import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { execa } from 'execa'
import { type Checkout, readHead } from './checkout.ts'
import { changedPaths, listChanges } from './diff.ts'
import { hasErrno } from './disk.ts'
import { namePaths } from './file-names.ts'
import { repoFreeEnvironment } from './git.ts'
import { conflictIn, mergeTrees } from './merge.ts'
import { linkOrCopy } from './objects.ts'
import type { Origin } from './snapshot.ts'
import type { Store } from './store.ts'

const MAX_LFS_POINTER_BYTES = 200
const GH_TIMEOUT_MS = 120_000

export interface BranchRequest {
  name: string
  message: string
  origin: Origin
  /** The commit holds the difference between these two, and none of the uncommitted work that is in both. */
  from: string
  to: string
}

export interface SavedBranch {
  name: string
  commit: string
  usesLfs: boolean
}

/** Adds one commit and one new branch to the user's repo. Its files, index and HEAD stay as they are. */
export async function saveBranch(store: Store, checkout: Checkout, request: BranchRequest): Promise<SavedBranch> {
  await refuseName(checkout, request.name)
  await refuseSubmodules(store, request)
  const head = await readHead(checkout)
  await store.refresh(checkout)
  const parents = new Set([request.origin.commit, ...(head.branch === request.origin.branch ? [head.commit] : [])])
  const { parent, base, tree } = await placeChanges(store, request, [...parents])

  const commitArgs = ['commit-tree', `${tree}^{tree}`, ...(parent ? ['-p', parent] : [])]
  const message = `${request.message.replaceAll('\0', '').trim()}\n`
  const commit = await store.git.text(commitArgs, { input: message, env: await identityOf(checkout) })
  // The user's gc may have taken the parent since, in which case its history has to come along.
  const hasParent = parent && (await checkout.git.run(['cat-file', '-e', parent], { allow: 'any' })).code === 0
  const wanted = hasParent ? `${commit}\n^${parent}\n` : `${commit}\n`
  const pack = await store.git.bytes(['pack-objects', '--revs', '--stdout', '--quiet'], { input: wanted })
  await checkout.git.run(['unpack-objects', '-q'], { input: pack })
  const usesLfs = await exportLfsObjects(store, checkout, base, tree)
  await checkout.git.run(['update-ref', '-m', 'tenuto: save changes', `refs/heads/${request.name}`, commit, ''])
  return { name: request.name, commit, usesLfs }
}

async function refuseName({ git }: Checkout, name: string): Promise<void> {
  const ref = `refs/heads/${name}`
  if (/^-|^HEAD$|\0/.test(name) || (await git.run(['check-ref-format', ref], { allow: [1] })).code !== 0) {
    throw new TenutoError('invalid_request', `"${name}" cannot be the name of a branch. Try one like fix/login.`)
  }
  const refs = (await git.text(['for-each-ref', '--format=%(refname)', 'refs/heads'])).split('\n')
  refs.push(await git.text(['symbolic-ref', '--quiet', 'HEAD'], { allow: [1] }))
  const taken = refs.find((other) => other && (`${other}/`.startsWith(`${ref}/`) || ref.startsWith(`${other}/`)))
  if (taken) {
    const message = `The branch ${taken.slice('refs/heads/'.length)} already exists. Choose another name.`
    throw new TenutoError('invalid_state', message)
  }
}

async function refuseSubmodules(store: Store, { from, to, origin }: BranchRequest): Promise<void> {
  const inSubmodule = (file: string): boolean => origin.submodules.some((sub) => `${file}/`.startsWith(`${sub.path}/`))
  const paths = (await changedPaths(store, from, to)).filter(inSubmodule)
  if (paths.length === 0) return
  const message = `A branch cannot hold a change inside a submodule: ${namePaths(paths)}. Apply those files, or leave them out.`
  throw new TenutoError('unsupported_repo', message, { details: { paths } })
}

/** Puts the changes on the first parent that takes them: work that they build on may have been committed since. */
async function placeChanges(
  store: Store,
  request: BranchRequest,
  parents: (string | null)[],
): Promise<{ parent: string | null; base: string; tree: string }> {
  let conflicts: string[] = []
  for (const parent of parents) {
    const base = parent ?? (await store.editTree(null, [], []))
    const merged = await mergeTrees(store, { base: request.from, ours: base, theirs: request.to })
    if (merged.conflicts.length === 0) return { parent, base, tree: merged.tree }
    conflicts = merged.conflicts
  }
  throw conflictIn(conflicts, 'The changes build on uncommitted work of yours; commit that first.')
}

async function identityOf({ git }: Checkout): Promise<Record<string, string>> {
  const identity = await git.text(['var', 'GIT_AUTHOR_IDENT'], { allow: [128] })
  const [, name, email] = /^(.+) <(.*)>/.exec(identity) ?? []
  if (name === undefined || email === undefined) return {}
  return { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_COMMITTER_NAME: name, GIT_COMMITTER_EMAIL: email }
}

/** A commit holds only pointers to LFS files, so their content is handed over too. */
async function exportLfsObjects(store: Store, checkout: Checkout, from: string, to: string): Promise<boolean> {
  const ids = (await listChanges(store, from, to, { renames: false })).flatMap((change) => change.after?.id ?? [])
  const sizes = await store.sizes(ids)
  const small = ids.filter((_, at) => (sizes[at] ?? 0) <= MAX_LFS_POINTER_BYTES)
  const contents = await store.git.text(['cat-file', '--batch'], { input: small.map((id) => `${id}\n`).join('') })
  const pointers = [...contents.matchAll(/^version https:\/\/git-lfs\S+\noid sha256:([0-9a-f]{64})$/gm)]
  for (const [, id = ''] of pointers) {
    const file = path.join('lfs/objects', id.slice(0, 2), id.slice(2, 4), id)
    await fs.mkdir(path.dirname(path.join(checkout.commonFolder, file)), { recursive: true })
    await linkOrCopy(path.join(store.folder, file), path.join(checkout.commonFolder, file))
  }
  return pointers.length > 0
}

/** Gives the remote to push to. Call it before saving the branch, so that a refusal leaves nothing behind. */
export async function checkPullRequestTools(checkout: Checkout): Promise<string> {
  await runGh(checkout, ['--version'])
  const remotes = (await checkout.git.text(['remote'])).split('\n').filter(Boolean)
  const preferred = await checkout.git.text(['config', 'remote.pushDefault'], { allow: [1] })
  const remote = [preferred, 'origin'].find((name) => remotes.includes(name)) ?? remotes[0]
  if (!remote)
    throw new TenutoError('invalid_state', 'The repo has no remote to push to. Add one with `git remote add`.')
  return remote
}

/** Pushes a saved branch, opens a pull request for it and gives its address. */
export async function openPullRequest(
  checkout: Checkout,
  branch: SavedBranch,
  { remote, base, message }: { remote: string; base: string | null; message: string },
): Promise<string> {
  const ref = `refs/heads/${branch.name}`
  if (branch.usesLfs) await checkout.git.run(['lfs', 'push', '--', remote, ref])
  await checkout.git.run(['push', '--quiet', '--no-signed', '--no-follow-tags', '--', remote, `${ref}:${ref}`])
  const published = base && (await checkout.git.text(['for-each-ref', `refs/remotes/${remote}/${base}`]))
  const [title, ...body] = message.replaceAll('\0', '').trim().split('\n')
  const flags = [`--head=${branch.name}`, ...(published ? [`--base=${base}`] : []), `--title=${title}`]
  const output = await runGh(checkout, ['pr', 'create', ...flags, `--body=${body.join('\n').trim()}`])
  return output.trim().split('\n').at(-1) ?? ''
}

async function runGh(checkout: Checkout, args: string[]): Promise<string> {
  const env = { ...repoFreeEnvironment(), GH_PROMPT_DISABLED: '1' }
  const options = { cwd: checkout.root, env, extendEnv: false, timeout: GH_TIMEOUT_MS }
  const result = await execa('gh', args, { ...options, stdin: 'ignore', reject: false })
  if (!result.failed) return result.stdout
  if (hasErrno(result, 'ENOENT')) {
    throw new TenutoError(
      'invalid_state',
      'A pull request needs `gh`. Install it from https://cli.github.com and sign in.',
    )
  }
  throw new TenutoError('command_failed', `gh failed: ${result.stderr || result.shortMessage}`, { cause: result })
}
