import fs from 'node:fs/promises'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Sql } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import { copyFiles, ifPresent, type Origin, removeFolder, writeRules } from '@tenuto/worktrees'
import { scopeOf } from '../../../store/hooks.ts'
import type { KnownProjects } from '../../../store/known-projects.ts'
import { runUserCommand } from '../../../workspace/commands.ts'
import { type LiveWorktrees, markOf } from '../../../workspace/live-worktrees.ts'
import type { StoredSnapshots } from '../../../workspace/snapshots.ts'
import { ownerOf } from '../../../workspace/stage.ts'
import { begun, type StagedFiles, type Stages } from '../../../workspace/stages.ts'
import type { ActiveTask, Checkpoint, ClaimedTask, TurnWorktrees, Workplace } from '../../../workspace/worktrees.ts'
import type { Briefing } from '../protocol.ts'
import type { FrontLink, LiveHold } from './front-link.ts'
import type { Holds } from './holds.ts'
import type { MirrorLayout, MirrorSettings } from './mirror.ts'
import type { WorkerHooks } from './worker-hooks.ts'

interface Dependencies {
  sql: Sql
  sandbox: Sandbox
  known: KnownProjects
  layout: MirrorLayout
  settings: MirrorSettings
  stages: Stages
  live: LiveWorktrees
  snapshots: StoredSnapshots
  front: FrontLink
  holds: Holds
  hooks: WorkerHooks
}

/** What this worker has on disk for a chat. */
interface OnDisk {
  projectId: string
  /** What its worktree's own git shows, once it has a worktree. */
  origin?: Origin
  /** The group of the copy that its latest read-only task read. */
  copy?: string
}

/** A worker's worktrees. They last as long as its hold, and follow what the front does to the chat between turns. */
export class WorkerWorktrees implements TurnWorktrees {
  readonly #deps: Dependencies
  readonly #chats = new Map<string, OnDisk>()

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  /** No hold outlives a worker, so whatever is on disk at start is stale. The stores stay, and spare a transfer. */
  async clear(): Promise<void> {
    const { layout } = this.#deps
    await removeFolder(layout.worktreesRoot)
    for (const projectId of (await ifPresent(fs.readdir(layout.projectsRoot))) ?? []) {
      await Promise.all([removeFolder(layout.copiesRoot(projectId)), layout.store(projectId).clearScratch()])
    }
  }

  /** Removes this worker's copy of each project that the user has removed. */
  async forgetRemovedProjects(): Promise<void> {
    const { sql, layout } = this.#deps
    const ids = (await ifPresent(fs.readdir(layout.projectsRoot))) ?? []
    const known = await sql<{ id: string }[]>`select id from projects where id = any(${ids}::text[])`
    const kept = new Set([...known.map(({ id }) => id), ...[...this.#chats.values()].map(({ projectId }) => projectId)])
    for (const id of ids.filter((each) => !kept.has(each))) {
      await Promise.all([layout.projectsRoot, layout.worktreesRoot].map((root) => removeFolder(path.join(root, id))))
    }
  }

  async prepare(active: ActiveTask): Promise<Workplace> {
    const { front, layout, settings, holds } = this.#deps
    const { task, chat, project } = active
    const onDisk = this.#chats.get(chat.id) ?? { projectId: project.id }
    this.#chats.set(chat.id, onDisk)
    const hold = holds.of(chat.id, active.signal)
    const isNew = !onDisk.origin || !(await layout.worktree(chat).exists())
    // The guard must know of a project that the front has added meanwhile.
    const [briefing] = await Promise.all([front.brief(hold, task.id, isNew), this.#deps.known.reload()])
    settings.byProject.set(project.id, briefing.settings)
    this.#deps.hooks.learn(scopeOf(task, project.id), briefing.hooked)
    await front.deepen(hold, layout.store(project.id), briefing.rules)
    await writeRules(layout.store(project.id), briefing.rules)
    if (briefing.snapshot) return this.#prepareCopy(active, hold, onDisk, briefing.snapshot)

    const files = begun(await this.#deps.stages.of(chat, project))
    const { baseline, checkpoint, origin } = files.stage
    const ids = [baseline, checkpoint, origin.commit, origin.staged, ...origin.submodules.map(({ commit }) => commit)]
    await front.fetch(
      hold,
      files.store,
      ids.filter((id) => id !== null),
    )
    await (isNew ? this.#create(files, briefing) : this.#follow(files, onDisk))
    onDisk.origin = origin
    if (files.worktree.readiness() !== markOf(briefing.settings)) await this.#deps.live.setUp(chat.id, active)
    files.worktree.stamp('turn')
    return this.#deps.live.workplace(chat, project)
  }

  /** The project's variables come with the briefing, so nothing can start before it. */
  foresee(): null {
    return null
  }

  async checkpoint(claimed: ClaimedTask): Promise<Checkpoint | null> {
    return this.#chats.get(claimed.chat.id)?.origin ? this.#deps.stages.checkpointTurn(claimed) : null
  }

  checkUnchanged({ task, project }: ClaimedTask): Promise<void> {
    return this.#deps.snapshots.checkUnchanged(project.id, task.task_group ?? task.chat_id)
  }

  runCommand(active: ActiveTask, workplace: Workplace, command: string): Promise<void> {
    return runUserCommand(this.#deps.sandbox, workplace, command, active)
  }

  /** When a hold has ended, and its task with it. */
  async drop(chatId: string): Promise<void> {
    const { layout, live, snapshots } = this.#deps
    const onDisk = this.#chats.get(chatId)
    if (!onDisk) return
    const { projectId, origin, copy } = onDisk
    this.#chats.delete(chatId)
    if (copy && ![...this.#chats.values()].some((other) => other.copy === copy)) {
      await snapshots.release(projectId, copy)
    }
    if (origin) await live.cleanUp(chatId)
    await layout.worktree({ id: chatId, project_id: projectId, worktree_path: null }).remove()
    await layout.store(projectId).unpin(ownerOf(chatId))
  }

  async #prepareCopy(
    { task, project }: ActiveTask,
    hold: LiveHold,
    onDisk: OnDisk,
    { commit, head }: { commit: string; head: string },
  ): Promise<Workplace> {
    const { front, layout, settings, snapshots } = this.#deps
    const group = task.task_group ?? task.chat_id
    onDisk.copy = group
    await front.fetch(hold, layout.store(project.id), [commit, head])
    return { ...(await snapshots.workplace(project, group, commit, head)), env: settings.read(project).env ?? {} }
  }

  async #create(files: StagedFiles, { copies }: Briefing): Promise<void> {
    const { store, worktree, stage } = files
    await worktree.create({ commit: stage.checkpoint, origin: stage.origin })
    await this.#pin(files)
    await store.withScratch(async (scratch) => {
      for (const { path: file, mode, data } of copies) {
        await fs.mkdir(path.dirname(path.join(scratch, file)), { recursive: true })
        await fs.writeFile(path.join(scratch, file), data, { encoding: 'base64', mode })
      }
      await copyFiles(scratch, worktree.path, stage.copied)
    })
  }

  /** After an apply, discard, rewind or sync at the front. */
  async #follow(files: StagedFiles, { origin }: OnDisk): Promise<void> {
    const { store, worktree, stage } = files
    const at = (await store.pinned(ownerOf(stage.chat_id), 'checkpoint')) ?? stage.checkpoint
    const rebased = (await store.pinned(ownerOf(stage.chat_id), 'baseline')) !== stage.baseline
    if (at !== stage.checkpoint) await worktree.move(at, stage.checkpoint, () => this.#pin(files))
    else if (rebased) await this.#pin(files)
    if (!isDeepStrictEqual(origin, stage.origin) || !worktree.hasOwnGit()) await worktree.showOrigin(stage.origin)
  }

  async #pin({ project, stage }: StagedFiles): Promise<void> {
    const store = this.#deps.layout.store(project.id)
    await store.pinReceived(ownerOf(stage.chat_id), 'baseline', stage.baseline)
    await store.pinReceived(ownerOf(stage.chat_id), 'checkpoint', stage.checkpoint)
  }
}
