import { isDeepStrictEqual } from 'node:util'
import { type Notice, type RouteInput, type Routes, TenutoError, type TurnChoice } from '@tenuto/contracts'
import {
  type Checkout,
  chainCommits,
  changedPaths,
  conflictIn,
  emptyTree,
  isMidOperation,
  listChanges,
  locateCheckout,
  mergeUsersWork,
  namePaths,
  type Origin,
  originAt,
  readHead,
  recordConflicts,
  type Snapshot,
  snapshotCheckout,
  snapshotRef,
  withOriginAt,
} from '@tenuto/worktrees'
import type { Tasks } from '../../engine/tasks.ts'
import { type Actor, through } from '../../store/actor.ts'
import { type ChatWrite, systemMessage } from '../../store/chat-log.ts'
import type { ChatRow } from '../../store/chat-row.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { type Authors, joinAuthors, loadStage, revisionOf, type Stage, setupOutput } from '../../workspace/stage.ts'
import { begun, type ChatFiles, type StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { agentCommits, replayOwn } from './commits.ts'
import { unsettledPaths } from './conflicts.ts'
import RESOLVE from './resolve-conflicts.md?raw'
import { filesIn } from './roots.ts'

export interface Synced {
  revision: string
  paths: string[]
  conflicts: string[]
  task_id: string | null
}

interface Merge {
  stage: Stage
  paths: string[]
  conflicts: string[]
}

interface Dependencies extends Pick<Workspace, 'sql' | 'stages' | 'checkouts' | 'pool' | 'settings'> {
  tasks: Tasks
}

/** Brings the checkout's newer work into a chat: the checkout becomes its baseline, and its changes stay on top. */
export class Sync {
  constructor(private readonly deps: Dependencies) {}

  /** A conflict changes nothing, unless it is to be left in the worktree: for the agent, or `by_hand`. */
  run(
    chatId: string,
    { from, resolve = false, by_hand = false, ...choice }: Omit<RouteInput<Routes['syncChat']>, 'id'>,
    actor: Actor,
  ): Promise<Synced> {
    const { stages, tasks } = this.deps
    if (resolve && by_hand) throw new TenutoError('invalid_request', 'Pass `resolve` or `by_hand`, not both.')
    return stages.hold(chatId, async (files) => {
      const { stage, paths, conflicts } = await this.#merge(files, from)
      if (conflicts.length > 0 && !resolve && !by_hand) {
        throw conflictIn(conflicts, 'Settle it yourself, or have the agent resolve it.', { inEdits: true })
      }
      const isForAgent = resolve && conflicts.length > 0
      if (isForAgent) await this.#checkAgent(files.chat, choice)
      await stages.move(files, stage, paths.length > 0 ? syncedMessage(chatId, paths, from) : undefined)
      // The user may have added a remote, and changed nothing else.
      if (await files.worktree.exists()) await files.worktree.showOrigin(stage.origin, { keep: true })
      const text = `${RESOLVE.trim()}\n\n${conflicts.map((path) => `- ${path}`).join('\n')}`
      const task_id = isForAgent ? await tasks.send(chatId, { ...choice, text }, through('tenuto', actor)) : null
      return { revision: revisionOf(stage.baseline, stage.checkpoint), paths, conflicts, task_id }
    })
  }

  /** Before a turn, whose task holds the slot. Unless HEAD has moved, it costs a few file reads. */
  async followHead(chat: ChatRow, project: ProjectRow): Promise<void> {
    const { stages, settings } = this.deps
    if (chat.changed_files > 0 && !settings.read(project).setup) return
    if (!(await this.#hasNewCommits(chat, project))) return
    const stored = await stages.of(chat, project)
    if (stored.stage?.origin.from || hasWork(stored)) return
    const files = begun(await stages.stageEdits(stored))
    if (hasWork(files) || (await unsettledPaths(files)).length > 0) return
    const { stage, paths, conflicts } = await this.#merge(files)
    if (conflicts.length > 0) throw conflictIn(conflicts, "Discard the set-up's changes there, and sync.")
    await stages.move(files, stage, paths.length > 0 ? syncedMessage(chat.id, paths) : undefined)
  }

  /** Whether a repo has gone on along the chat's branch, while none has left that or is in the middle of something. */
  async #hasNewCommits(chat: ChatRow, project: ProjectRow): Promise<boolean> {
    const repos = (project.plain || chat.branch !== null ? locateCheckout(project)?.repos : null) ?? []
    if (repos.length === 0) return false
    const seen = project.plain
      ? ((await loadStage(this.deps.sql, chat.id))?.origin.roots ?? [])
      : [{ path: '', branch: chat.branch, commit: chat.head }]
    let hasMoved = false
    for (const repo of repos) {
      const [then, now] = [seen.find(({ path }) => path === repo.path), await readHead(repo)]
      if (!then || (now.branch === then.branch && now.commit === then.commit)) continue
      if (now.branch === null || now.branch !== then.branch || (await isMidOperation(repo))) return false
      hasMoved = true
    }
    return hasMoved
  }

  /** Before any marker is written, so that a hand-over that cannot be made changes nothing. */
  async #checkAgent(chat: ChatRow, { agent, model, mode }: TurnChoice): Promise<void> {
    if (chat.archived_at) throw new TenutoError('chat_archived', 'This chat is archived. Unarchive it to go on.')
    if (chat.access === 'read_only') {
      throw new TenutoError('invalid_state', 'An agent cannot settle a conflict in Ask mode. Leave it first.')
    }
    await this.deps.pool.choose({
      agent: agent ?? chat.agent ?? undefined,
      model,
      mode,
      access: 'write',
      projectId: chat.project_id,
    })
  }

  async #merge(files: StagedFiles, from?: string): Promise<Merge> {
    const { project, store, worktree, stage } = files
    const unsettled = await unsettledPaths(files)
    if (unsettled.length > 0) {
      const message = `The last sync left a conflict in ${namePaths(unsettled)}. Settle or discard that first.`
      throw new TenutoError('invalid_state', message)
    }
    const { base, baseline, origin, tree, conflicts, groups } = await this.deps.checkouts.use(
      project,
      async (checkout) => {
        const options = { known: stage.baseline, excluded: stage.copied }
        const { commit, origin } = await (from
          ? snapshotFrom(files, checkout, from)
          : snapshotCheckout(store, checkout, options))
        const fork = await forkOfPullRequest(files, origin)
        const sides = { base: fork ?? stage.baseline, ours: stage.checkpoint, theirs: commit, checkout }
        const merged = await mergeUsersWork(store, sides)
        const kept = (fork ? stage.origin.commit : stage.origin.kept) ?? undefined
        const next = await this.#withAgentCommits(files, checkout, kept ? { ...origin, kept } : origin)
        return { base: sides.base, baseline: commit, origin: next, ...merged }
      },
    )
    const moved = await changedPaths(store, stage.baseline, baseline)
    // With nothing new, the revision that is being reviewed stays good.
    if (moved.length === 0) return { stage: { ...stage, origin }, paths: [], conflicts }
    const paths = base === stage.baseline ? moved : await changedPaths(store, base, baseline)
    const checkpoint = await store.commit(tree, [stage.checkpoint, baseline], 'Sync')
    const recorded = new Set([...stage.conflicts, ...(await recordConflicts(store, checkpoint, groups))])
    const authors = await authorsAfterMoves(files, checkpoint)
    // The merge, or the wait for the checkout, can be long.
    const saved = await worktree.savedSince(stage.checkpoint, checkpoint)
    if (saved.length > 0) throw conflictIn(saved, 'It was saved in the worktree just now; try again.')
    return { stage: { ...stage, baseline, checkpoint, origin, authors, conflicts: [...recorded] }, paths, conflicts }
  }

  /** The new origin with the agent's commits on top. Where it is no different, the agent's git is left alone. */
  async #withAgentCommits(files: StagedFiles, checkout: Checkout, origin: Origin): Promise<Origin> {
    const { store, stage } = files
    if (isDeepStrictEqual(withoutTips(stage.origin), origin)) return stage.origin
    let next = origin
    for (const root of ['', ...(origin.roots ?? []).map(({ path }) => path)]) {
      const inRoot = await filesIn(files, root)
      const own = await agentCommits(inRoot)
      if (own.length === 0) continue
      const { commit } = originAt(origin, root)
      const repo = checkout.repos.find(({ path }) => path === root)
      const target = { to: inRoot.stage.checkpoint, onto: commit ?? (await emptyTree(store)), repo }
      const replayed = await replayOwn(this.deps.sql, inRoot, own, target)
      const tip = await chainCommits(store, commit, replayed)
      if (tip && replayed.length > 0) next = withOriginAt(next, root, { ...originAt(next, root), tip })
    }
    return next
  }
}

/** The chat's changes follow a file that the user has renamed, and so do their authors. */
async function authorsAfterMoves({ store, stage }: StagedFiles, checkpoint: string): Promise<Authors> {
  if (stage.authors.length === 0) return []
  const changes = await listChanges(store, stage.checkpoint, checkpoint)
  const names = new Map(changes.map(({ path, before }) => [before?.path, path]))
  return joinAuthors(
    stage.authors,
    stage.authors.map(([path, agents]) => [names.get(path) ?? path, agents]),
  )
}

/** Whether anything is staged but the set-up's own output. */
function hasWork({ chat, stage }: ChatFiles): boolean {
  if (!stage || chat.changed_files === 0) return false
  const output = setupOutput(stage).size
  return output < chat.changed_files || output < stage.authors.length
}

/**
 * For a chat that stands on its open pull request's branch, and is synced to a commit that lacks that: where the two
 * parted. Merged from there, the pull request's work stays in the worktree.
 */
async function forkOfPullRequest({ chat, store, stage }: StagedFiles, next: Origin): Promise<string | null> {
  const { commit, branch, from, roots } = stage.origin
  const ref = from ?? (branch === null || branch !== next.branch || next.from ? chat.base : null)
  if (chat.outcome !== 'pull_request' || !ref || ref === next.from || roots || !commit || !next.commit) return null
  const fork = await store.git.text(['merge-base', commit, next.commit], { allow: [1] })
  return fork && fork !== commit ? fork : null
}

function withoutTips({ tip: _, roots, ...origin }: Origin): Origin {
  return roots ? { ...origin, roots: roots.map(({ tip: _, ...root }) => root) } : origin
}

/** A ref that is no local branch, such as `origin/main`, leaves the chat on its own. */
async function snapshotFrom({ store, stage }: StagedFiles, checkout: Checkout, from: string): Promise<Snapshot> {
  const { commit, origin } = await snapshotRef(store, checkout, from)
  const onOwnBranch = <Own extends Origin>(own: Own, root: string): Own => ({
    ...own,
    branch: own.branch ?? originAt(stage.origin, root).branch,
  })
  const roots = origin.roots?.map((root) => onOwnBranch(root, root.path))
  return {
    commit: await store.commit(commit, [commit, stage.baseline], 'Snapshot of a ref'),
    origin: { ...onOwnBranch(origin, ''), ...(roots && { roots }), from },
  }
}

function syncedMessage(chatId: string, paths: string[], from = 'the checkout'): ChatWrite {
  const notice: Notice = {
    level: 'info',
    code: 'synced',
    text: `Brought in newer work from ${from}: ${namePaths(paths)}.`,
  }
  return systemMessage(chatId, notice)
}
