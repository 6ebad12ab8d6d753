import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { withChanges } from '../commits/replay.ts'
import { type Change, listChanges } from '../diff/diff.ts'
import { conflictIn, mergeTrees } from '../diff/merge.ts'
import { statOf } from '../files/disk.ts'
import { joinRecords } from '../files/file-names.ts'
import { runWithHooks } from '../git/hooked-git.ts'
import type { Repo } from '../git/repo.ts'
import { importObjects } from '../store/objects.ts'
import { readIndex } from '../store/staging.ts'
import type { Entry, Store } from '../store/store.ts'

/** The user's branch going from one commit to another, with the entries of their index that must follow. */
export interface HeadMove {
  /** The repo's folder in the project. */
  root: string
  /** `HEAD` itself when that is detached. */
  ref: string
  /** Null for no commit. */
  from: string | null
  to: string | null
  index: Change[]
}

/** Keeps what the user has staged, in the same files too. */
export async function planMove(store: Store, repo: Repo, move: Omit<HeadMove, 'root' | 'index'>): Promise<HeadMove> {
  const staged = await stagedEntries(repo)
  await importObjects(repo.commonFolder, store.folder)
  const treeOf = async (commit: string | null): Promise<string> => commit ?? store.editTree(null, [], [])
  const [from, to] = [await treeOf(move.from), await treeOf(move.to)]
  const moving = await listChanges(store, from, to, { renames: false })
  const asStaged = moving.map(({ path, before }) => ({ path, before, after: staged.get(path) ?? null }))
  const theirs = asStaged.filter(({ before, after }) => !isSame(before, after))
  const ours = await withChanges(store, from, theirs)
  const { tree, conflicts } = await mergeTrees(store, { base: from, ours, theirs: to, checkout: repo })
  if (conflicts.length > 0)
    throw conflictIn(conflicts, 'You have staged other edits of those lines; unstage them first.')
  for (const { after } of await listChanges(store, to, tree, { renames: false })) {
    if (after) await repo.git.run(['hash-object', '-w', '--stdin'], { input: await store.readBlob(after.id) })
  }
  return { ...move, root: repo.path, index: await listChanges(store, ours, tree, { renames: false }) }
}

/** The ref moves only if it is still at `from`. `reason` is for the reflog. */
export async function makeMove(repo: Repo, move: HeadMove, reason: string): Promise<void> {
  await refuseLockedIndex(repo)
  const { isOk, output } = await runWithHooks(repo, updateRef(move.ref, move.from, move.to, reason))
  if (!isOk) {
    const message = `Nothing was changed, because git would not move your branch.\n${output}`
    throw new TenutoError('commit_refused', message, { details: { output } })
  }
  await setEntries(repo, move.index)
}

/** Takes back as much of a move as was made. False if the user has built on it since, and it has to stay. */
export async function takeBackMove(repo: Repo, { ref, from, to, index }: HeadMove): Promise<boolean> {
  const { git } = repo
  const now = (await git.text(['rev-parse', '--quiet', '--verify', ref], { allow: [1] })) || null
  const holds = async (tip: string | null, commit: string | null): Promise<boolean> =>
    !!tip && !!commit && (await git.run(['merge-base', '--is-ancestor', commit, tip], { allow: 'any' })).code === 0
  const isUndo = await holds(from, to)
  if (now !== to && (isUndo ? !(await holds(now, from)) : await holds(now, to))) return false
  const staged = await stagedEntries(repo)
  const moved = index.filter(({ path, after }) => isSame(staged.get(path) ?? null, after))
  const back = moved.map(({ path, before, after }) => ({ path, before: after, after: before }))
  await setEntries(repo, back)
  if (now === to) await git.run(updateRef(ref, to, from, 'tenuto: roll back'))
  return true
}

export async function refuseLockedIndex({ gitFolder }: Repo): Promise<void> {
  const lock = path.join(gitFolder, 'index.lock')
  if (!(await statOf(lock))) return
  const message = `Nothing was changed, because git is at work in the checkout. Let it finish, or if none runs, remove ${lock}.`
  throw new TenutoError('invalid_state', message)
}

function updateRef(ref: string, from: string | null, to: string | null, reason: string): string[] {
  return ['update-ref', '-m', reason, ...(to ? [ref, to] : ['-d', ref]), from ?? '']
}

async function setEntries({ git }: Repo, changes: Change[]): Promise<void> {
  if (changes.length === 0) return
  const removed = changes.flatMap(({ path, before, after }) => (after ? [] : `0 ${before?.id}\t${path}`))
  const added = changes.flatMap(({ after }) => (after ? `${after.mode} ${after.id}\t${after.path}` : []))
  const input = joinRecords([...removed, ...added])
  await git.run(['update-index', '--add', '--replace', '-z', '--index-info'], { input })
  await git.run(['update-index', '-q', '--refresh'], { allow: 'any' })
}

async function stagedEntries({ git }: Repo): Promise<Map<string, Entry>> {
  return new Map((await readIndex(git)).map(({ path, mode, id }) => [path, { path, mode, id }]))
}

function isSame(one: Entry | null, other: Entry | null): boolean {
  return one?.id === other?.id && one?.mode === other?.mode
}
