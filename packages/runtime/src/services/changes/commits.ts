import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import {
  type AgentCommit,
  changedPaths,
  conflictIn,
  isInRoot,
  listChanges,
  mergeTrees,
  namePaths,
  type PlannedCommit,
  type Replayed,
  type Repo,
  readAgentCommits,
  replayCommits,
  type Series,
  type Written,
  withinRoot,
} from '@tenuto/worktrees'
import { EXTRAS, ownerOf } from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import { draftMessage } from './commit-message.ts'
import type { RootFiles } from './roots.ts'

export interface CommitRequest {
  /** The baseline with the chosen changes, from `takeSelected`. Like every tree here, it is one repo's. */
  tree: string
  /** What the commits go on, which the store must have. Null before a repo's first commit. */
  parent: string | null
  /** To add to commits that were made earlier: the `tree` and the `keys` of that time. */
  since?: { tree: string; keys: string[] } | undefined
  /** One commit for everything. */
  squash?: boolean | undefined
  /** For that one commit, or else for what the agent left uncommitted. */
  message?: string | undefined
  /** Whose merge rules count. */
  repo?: Repo | undefined
}

export interface CommitPlan extends Series {
  /** The drafted message of one commit for everything. */
  draft: string
  /** Names the agent's commits so far. */
  keys: string[]
}

/**
 * A chat's changes as commits on `parent`: the agent's own and one for the rest, or one for all. There are none if
 * the parent has it all already. It writes only objects, in the store, which the caller shares; `exportCommits` makes
 * them in the user's repo.
 */
export async function planCommits(sql: Sql, files: RootFiles, request: CommitRequest): Promise<CommitPlan> {
  const { store, stage } = files
  const { tree: to, parent, since, repo } = request
  const from = since?.tree ?? stage.baseline
  await refuseSubmodules(files, from, to)
  const base = parent ?? (await store.editTree(null, [], []))
  const { tree, conflicts } = await mergeTrees(store, { base: from, ours: base, theirs: to, checkout: repo })
  if (conflicts.length > 0) {
    throw conflictIn(conflicts, 'The changes build on work that is not committed on your branch; commit that first.')
  }
  const own = await agentCommits(files)
  const replayed = await replayOwn(sql, files, own, { to, onto: base, since, repo })
  const reply = await lastReply(sql, stage.chat_id)
  const draftOf = async (start: string, commits: Replayed[]): Promise<string> =>
    draftMessage({
      messages: commits.map(({ message }) => message),
      reply,
      changes: await listChanges(store, start, tree),
    })

  const kept = request.squash ? [] : replayed.filter(({ isEmpty }) => !isEmpty)
  const commits = kept.map(({ tree, message, author }): PlannedCommit => ({ tree, message, date: author.date }))
  const last = kept.at(-1)?.tree ?? base
  if ((await changedPaths(store, last, tree)).length > 0) {
    const waiting = replayed.filter((commit) => !kept.includes(commit))
    const ofFiles = draftMessage({ messages: [], reply: '', changes: await listChanges(store, last, tree) })
    // The reply tells of all the work, and not of what is left over.
    const drafted = kept.length > 0 && waiting.length === 0 ? ofFiles : await draftOf(last, waiting)
    commits.push({ tree, message: request.message?.trim() || drafted })
  }
  return { parent, base, commits, draft: await draftOf(base, replayed), keys: own.map(({ key }) => key) }
}

export async function agentCommits({ whole, root }: Pick<RootFiles, 'whole' | 'root'>): Promise<AgentCommit[]> {
  const { store, worktree, stage } = whole
  const extras = await store.pinned(ownerOf(stage.chat_id), EXTRAS)
  return readAgentCommits(store, { worktree, extras, origin: stage.origin, root })
}

/** Those of the agent's commits that are still staged, on another parent. */
export async function replayOwn(
  sql: Sql,
  { store, stage, root }: RootFiles,
  own: AgentCommit[],
  { since, ...target }: { to: string; onto: string } & Pick<CommitRequest, 'since' | 'repo'>,
): Promise<Replayed[]> {
  if (own.length === 0) return []
  const [applies, discards, unchosen] = await Promise.all([
    sql<{ paths: string[]; written: Written }[]>`
      select paths, written from applies where id = any(${stage.applied}::text[])`,
    sql<{ paths: string[] }[]>`select paths from discards where chat_id = ${stage.chat_id} and not restored`,
    changedPaths(store, target.to, stage.checkpoint),
  ])
  const taken = applies.map(({ paths, written }) => ({
    paths: withinRoot(root, paths),
    keys: written.agentCommits ?? [],
  }))
  return replayCommits(store, own, {
    ...target,
    from: since?.tree ?? stage.baseline,
    taken: since ? [...taken, { keys: since.keys }] : taken,
    trimmed: [...unchosen, ...discards.flatMap(({ paths }) => withinRoot(root, paths))],
  })
}

export async function lastReply(sql: Sql, chatId: string): Promise<string> {
  const [row] = await sql<{ parts: { type: string; text?: string }[] }[]>`
    select parts from messages join tasks on tasks.id = task_id
    where tasks.chat_id = ${chatId} and role = 'assistant' and kind <> 'command' and changed_paths <> '[]'
    order by tasks.position desc limit 1`
  return row?.parts.findLast(({ type }) => type === 'text')?.text ?? ''
}

async function refuseSubmodules({ store, stage }: StagedFiles, from: string, to: string): Promise<void> {
  const { submodules } = stage.origin
  const inside = (file: string): boolean => submodules.some(({ path }) => isInRoot(path, file))
  const paths = submodules.length > 0 ? (await changedPaths(store, from, to)).filter(inside) : []
  if (paths.length === 0) return
  const message = `A commit cannot hold a change inside a submodule: ${namePaths(paths)}. Apply those files with no commit, or leave them out.`
  throw new TenutoError('unsupported_repo', message, { details: { paths } })
}
