import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { changedPaths, listChanges } from './diff/diff.ts'
import { conflictIn, mergeTrees } from './diff/merge.ts'
import { namePaths } from './files/file-names.ts'
import { type Checkout, readHead } from './git/checkout.ts'
import { usersGit } from './git/users-git.ts'
import { linkOrCopy } from './store/objects.ts'
import type { Origin } from './store/snapshot.ts'
import type { Store } from './store/store.ts'

const MAX_LFS_POINTER_BYTES = 200

export interface BranchChanges {
  origin: Origin
  /** The commit holds the difference between these two, and none of the uncommitted work that is in both. */
  from: string
  to: string
}

/** Where the commit would go, and what it would hold. `base` is the parent, or the empty tree where there is none. */
export interface BranchPlan {
  parent: string | null
  base: string
  tree: string
}

export interface SavedBranch {
  name: string
  commit: string
  lfsObjects: string[]
}

/** Puts the changes on the first parent that takes them: work that they build on may have been committed since. */
export async function planBranch(store: Store, checkout: Checkout, changes: BranchChanges): Promise<BranchPlan> {
  await refuseSubmodules(store, changes)
  const parents = await parentsFor(checkout, changes.origin)
  await store.refresh(checkout)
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
async function parentsFor(checkout: Checkout, origin: Origin): Promise<(string | null)[]> {
  const { git } = checkout
  const commitAt = (name: string): Promise<string> =>
    git.text(['rev-parse', '--quiet', '--verify', `${name}^{commit}`], { allow: [1] })
  const own = origin.branch && (await commitAt(`refs/heads/${origin.branch}`))
  const tip = own || (await readHead(checkout)).commit
  if (!origin.commit) return [...new Set([null, own || null])]
  const holders = own ? [own] : ['--branches', '--remotes', '--tags', ...(tip ? [tip] : [])]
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

/** Adds one commit and one new branch to the user's repo. Its files, index and HEAD stay as they are. */
export async function saveBranch(
  store: Store,
  checkout: Checkout,
  { name, message, parent, base, tree }: BranchPlan & { name: string; message: string },
): Promise<SavedBranch> {
  await checkBranchName(checkout, name)
  const args = ['commit-tree', `${tree}^{tree}`, ...(parent ? ['-p', parent] : [])]
  const options = { input: `${message.replaceAll('\0', '').trim()}\n`, env: await identityOf(checkout) }
  const unsigned = await store.git.text(args, options)
  const wanted = parent ? `${unsigned}\n^${parent}\n` : `${unsigned}\n`
  const pack = await store.git.bytes(['pack-objects', '--revs', '--stdout', '--quiet'], { input: wanted })
  await checkout.git.run(['unpack-objects', '-q'], { input: pack })
  const signs = (await checkout.git.text(['config', '--type=bool', 'commit.gpgSign'], { allow: [1] })) === 'true'
  const commit = signs ? await checkout.git.text([...args.with(1, `${unsigned}^{tree}`), '-S'], options) : unsigned
  const lfsObjects = await exportLfsObjects(store, checkout, base, tree)
  await usersGit(checkout, (git) => git.branch(['--no-track', name, commit]))
  return { name, commit, lfsObjects }
}

export async function checkBranchName({ git }: Checkout, name: string): Promise<void> {
  const ref = `refs/heads/${name}`
  if (/^-|^HEAD$|^@$|\0/.test(name) || (await git.run(['check-ref-format', ref], { allow: [1] })).code !== 0) {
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

async function refuseSubmodules(store: Store, { from, to, origin }: BranchChanges): Promise<void> {
  const inSubmodule = (file: string): boolean => origin.submodules.some((sub) => `${file}/`.startsWith(`${sub.path}/`))
  const paths = (await changedPaths(store, from, to)).filter(inSubmodule)
  if (paths.length === 0) return
  const message = `A branch cannot hold a change inside a submodule: ${namePaths(paths)}. Apply those files, or leave them out.`
  throw new TenutoError('unsupported_repo', message, { details: { paths } })
}

async function identityOf({ git }: Checkout): Promise<Record<string, string>> {
  const identity = await git.text(['var', 'GIT_AUTHOR_IDENT'], { allow: [128] })
  const [, name, email] = /^(.+) <(.*)>/.exec(identity) ?? []
  if (name === undefined || email === undefined) return {}
  return { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_COMMITTER_NAME: name, GIT_COMMITTER_EMAIL: email }
}

/** A commit holds only pointers to LFS files, so their content is handed over too. */
async function exportLfsObjects(store: Store, checkout: Checkout, from: string, to: string): Promise<string[]> {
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
  return pointers.flatMap(([, id]) => id ?? [])
}
