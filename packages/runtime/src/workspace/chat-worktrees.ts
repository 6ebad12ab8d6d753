import { mkdirSync } from 'node:fs'
import path from 'node:path'
import type { ProjectDisk } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import { folderBytes, listCheckoutFiles, locateCheckout, openCheckout, resolveRef } from '@tenuto/worktrees'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import type { ProjectSettingsReader } from '../store/project-settings.ts'
import type { Checkouts } from './checkouts.ts'
import { runUserCommand } from './commands.ts'
import type { DevServers } from './dev-servers.ts'
import type { Layout } from './layout.ts'
import type { LiveWorktrees } from './live-worktrees.ts'
import type { Reaper } from './reaper.ts'
import type { StoredSnapshots } from './snapshots.ts'
import { loadStage } from './stage.ts'
import type { Stages } from './stages.ts'
import type { ActiveTask, Checkpoint, ClaimedTask, Workplace, Worktrees } from './worktrees.ts'

interface Dependencies {
  sql: Sql
  sandbox: Sandbox
  settings: ProjectSettingsReader
  layout: Layout
  stages: Stages
  checkouts: Checkouts
  live: LiveWorktrees
  snapshots: StoredSnapshots
  sync: { followHead(chat: ChatRow, project: ProjectRow): Promise<void> }
  devServers: DevServers
  reaper: Reaper
}

/** The worktrees of this host. */
export class ChatWorktrees implements Worktrees {
  readonly #deps: Dependencies

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  async recover(): Promise<void> {
    const { sql, layout, checkouts, reaper } = this.#deps
    for (const project of await sql<ProjectRow[]>`select * from projects`) {
      await checkouts.recover(project)
      await layout.store(project.id).clearScratch()
    }
    reaper.start()
  }

  async stop(): Promise<void> {
    const { live, devServers, reaper } = this.#deps
    live.stop()
    await Promise.all([devServers.stopAll(), reaper.stop()])
  }

  async checkBase(project: ProjectRow, base: string): Promise<void> {
    await resolveRef(openCheckout(project.path), base)
  }

  foresee({ task, chat, project }: ClaimedTask): Workplace | null {
    const { live, layout } = this.#deps
    if (task.access !== 'write' || live.isReady(chat, project) || !locateCheckout(project.path)) return null
    const workplace = live.workplace(chat, project)
    for (const folder of [workplace.groupRoot, layout.store(project.id).folder]) mkdirSync(folder, { recursive: true })
    return workplace
  }

  async prepare(active: ActiveTask): Promise<Workplace> {
    const { live, layout, sync } = this.#deps
    const { task, project } = active
    if (task.access === 'read_only') return this.#prepareReading(active)
    const ready = live.isReady(active.chat, project)
    const chat = ready ? active.chat : (await live.build(active.chat, project)).chat
    await sync.followHead(chat, project)
    if (!ready) await live.setUp(chat.id, active)
    layout.worktree(chat).stamp('turn')
    return live.workplace(chat, project)
  }

  async #prepareReading({ task, chat, project }: ActiveTask): Promise<Workplace> {
    const { sql, live, layout, settings, snapshots } = this.#deps
    const env = settings.read(project).env ?? {}
    if (task.snapshot)
      return { ...(await snapshots.workplace(project, task.task_group ?? chat.id, task.snapshot)), env }
    if (live.isReady(chat, project)) return live.workplace(chat, project)
    if (chat.base || (await loadStage(sql, chat.id)))
      return live.workplace((await live.build(chat, project)).chat, project)
    const protectedPaths = layout.protectedPaths(project.id, openCheckout(project.path))
    return { cwd: project.path, group: `${project.id}-checkout`, groupRoot: project.path, protectedPaths, env }
  }

  checkpoint(claimed: ClaimedTask): Promise<Checkpoint | null> {
    return this.#deps.stages.checkpointTurn(claimed)
  }

  async checkUnchanged({ task, project }: ClaimedTask): Promise<void> {
    if (task.snapshot) await this.#deps.snapshots.checkUnchanged(project.id, task.task_group ?? task.chat_id)
  }

  runCommand(active: ActiveTask, workplace: Workplace, command: string): Promise<void> {
    return runUserCommand(this.#deps.sandbox, workplace, command, active)
  }

  async countUnapplied(chatId: string): Promise<number> {
    const { stages } = this.#deps
    const { chat, stage } = await stages.stageEdits(await stages.read(chatId))
    return chat.changed_files + (stage?.unreadable.length ?? 0)
  }

  release(chatId: string): Promise<void> {
    return this.#deps.live.remove(chatId)
  }

  async forgetChat(projectId: string, chatId: string): Promise<void> {
    await this.#deps.snapshots.release(projectId, chatId)
    await this.#deps.reaper.forgetChat(projectId, chatId)
  }

  forgetProject(projectId: string): Promise<void> {
    return this.#deps.reaper.forgetProject(projectId)
  }

  async listFiles(project: ProjectRow, chatId?: string): Promise<string[]> {
    const files = chatId ? await this.#deps.stages.read(chatId) : null
    if (!files?.stage) return listCheckoutFiles(openCheckout(project.path))
    return (await files.store.entries(files.stage.checkpoint)).map((entry) => entry.path)
  }

  async diskUsage(project: ProjectRow): Promise<ProjectDisk> {
    const { sql, layout } = this.#deps
    const chats = await sql<
      ChatRow[]
    >`select * from chats where project_id = ${project.id} and worktree_path is not null`
    let worktree_bytes = 0
    for (const chat of chats) worktree_bytes += await folderBytes(layout.worktree(chat).path)
    const store_bytes = await folderBytes(path.join(layout.projectsRoot, project.id))
    return { store_bytes, worktree_bytes, worktrees: chats.length }
  }
}
