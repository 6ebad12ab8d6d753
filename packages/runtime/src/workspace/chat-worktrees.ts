import { existsSync, mkdirSync, readdirSync } from 'node:fs'
import path from 'node:path'
import type { ProjectDisk } from '@tenuto/contracts'
import {
  folderBytes,
  listCheckoutFiles,
  locateCheckout,
  openCheckout,
  resolveInRepos,
  snapshotWithFingerprint,
} from '@tenuto/worktrees'
import type { Attempts } from '../base/attempts.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { placeWrite } from './live-worktrees.ts'
import type { Pruner } from './pruner.ts'
import type { Reaper } from './reaper.ts'
import { noteCleanStop, suspectWorktrees } from './repairs.ts'
import { outdatesAgent } from './scratch/spare.ts'
import type { Spares } from './scratch/spares.ts'
import type { SetAside } from './set-aside.ts'
import { noteSetup, SETUP_OUTDATED } from './setup-inputs.ts'
import { loadStage, ownerOf } from './stage.ts'
import type { ChatFiles } from './stages.ts'
import { folderIn, makeFolder } from './start-folder.ts'
import { TaskWorktrees, type UpdatedWorktree, type Workspace } from './task-worktrees.ts'
import type { ActiveTask, ClaimedTask, PlannedWorkplace, Workplace } from './worktrees.ts'

interface Dependencies extends Workspace {
  sync: { followHead(chat: ChatRow, project: ProjectRow): Promise<void> }
  attempts: Attempts
  reaper: Reaper
  pruner: Pruner
  setAside: SetAside
  spares: Spares
  /** No worker could take a new chat. */
  isAlone(): boolean
}

/** The front's worktrees, which are made from the checkout and the store. */
export class ChatWorktrees extends TaskWorktrees<Dependencies> {
  readonly setAside: SetAside
  readonly spares: Spares

  constructor(deps: Dependencies) {
    super(deps)
    this.setAside = deps.setAside
    this.spares = deps.spares
  }

  /** At start, before any task runs: settles journalled applies, sets unknown work aside, and starts the reaper. */
  async recover(): Promise<void> {
    const { sql, layout, checkouts, reaper, setAside, attempts, logger } = this.deps
    await setAside.adoptProjects()
    for (const project of await sql<ProjectRow[]>`select * from projects`) {
      const store = layout.store(project.id)
      const report = (err: unknown): void => logger.error({ err, project: project.path }, 'could not check a store')
      const attempt = (what: string, run: () => Promise<unknown>): Promise<unknown> =>
        attempts.make({ name: `${what} of ${project.path}`, run, skip() {} })
      await attempt('the unfinished applies', () => checkouts.recover(project))
      await store.clearScratch()
      // A warm chat's checkpoint runs the filters as the store has them, and they must be this version's guarded ones.
      if (store.hasFilters()) await checkouts.use(project, (checkout) => store.refresh(checkout)).catch(report)
      await suspectWorktrees(store)
        .then(() => attempt('the unknown work', () => setAside.keepNewerWork(project.id)))
        .then(() => this.spares.recover(project))
        .catch(report)
    }
    reaper.start()
  }

  endCleanUps(): void {
    this.deps.live.cleanUps.stop()
  }

  async stop(): Promise<void> {
    const { layout, checkouts, occupants, reaper, logger } = this.deps
    this.endCleanUps()
    await Promise.all([checkouts.stop(), occupants.stopAll(), reaper.stop()])
    for (const id of existsSync(layout.projectsRoot) ? readdirSync(layout.projectsRoot) : []) {
      await noteCleanStop(layout.store(id)).catch((err: unknown) => logger.warn({ err }, 'could not note the stop'))
    }
  }

  /** Throws `unknown_ref` unless a chat can start from `base`. */
  async checkBase(project: ProjectRow, base: string): Promise<void> {
    await resolveInRepos(openCheckout(project), base)
  }

  plannedWorkplace({ task, chat, project }: ClaimedTask): PlannedWorkplace | null {
    const { live, layout } = this.deps
    if (task.access !== 'write' || live.isReady(chat, project) || !locateCheckout(project)) return null
    const workplace = live.workplace(chat, project)
    for (const folder of [workplace.groupRoot, layout.store(project.id).folder]) mkdirSync(folder, { recursive: true })
    if (layout.spare(chat).note()) return { ...workplace, isThere: true }
    return { ...workplace, folder: chat.folder ?? undefined }
  }

  get runsNewChats(): boolean {
    return this.deps.isAlone()
  }

  /**
   * The place of a chat's next turn, made ready ahead of it. A chat that has not begun gets a spare, so that it still
   * starts from the checkout as its first message finds it. Null if the place is left to that turn. The caller holds the
   * chat's slot.
   */
  async warm(chatId: string, signal: AbortSignal): Promise<Workplace | null> {
    const { log, live, stages, reaper } = this.deps
    const files = await stages.read(chatId)
    const { chat, project } = files
    if (chat.archived_at || chat.holder !== null) return null
    if (live.isReady(chat, project)) return live.workplace(chat, project)
    if (files.stage || !this.runsNewChats) return null
    if (chat.access === 'read_only') return chat.base ? null : this.#checkoutPlace(chat, project)
    const { path: folder } = files.worktree
    if (chat.worktree_path === null) await log.write(chatId, placeWrite(chatId, folder))
    reaper.enforceCap()
    if (!(await this.#readySpare(files, signal))) return null
    if (!chat.base) makeFolder(folder, chat.folder)
    return live.workplace(chat, project)
  }

  /** Lets the first turn of a chat that was warmed skip its look at the checkout. */
  async watchForChat({ chat, project }: ChatFiles): Promise<void> {
    const { layout, checkouts } = this.deps
    const snapshot = layout.spare(chat).note()?.snapshot
    if (snapshot) await checkouts.watch(project, snapshot)
  }

  /** Brings the chat's spare up to date, or makes it anew. False if its set-up failed. */
  async #readySpare(files: ChatFiles, signal: AbortSignal): Promise<boolean> {
    const { live, layout, stages, pool, settings } = this.deps
    const { chat, project, store } = files
    const [spare, current] = [layout.spare(chat), settings.read(project)]
    const { start, moved } = await stages.share(chat, async () => {
      const plan = await live.plan(files, snapshotWithFingerprint)
      const moved = await spare.update(project, { ...plan, settings: current })
      await spare.pin(plan.start)
      return { ...plan, moved }
    })
    if (!moved || outdatesAgent(moved)) await pool.close(chat.id)
    if (moved) return true
    if (await spare.worktree.exists()) await live.cleanUps.run(project, spare.worktree.path)
    const note = await spare.make(this.deps, start, { project, signal })
    if (note && current.setup && !chat.base) await noteSetup(store, note)
    return note !== null
  }

  protected async update({ chat: claimed, project }: ActiveTask): Promise<UpdatedWorktree> {
    const { layout, live, stages, sync } = this.deps
    const isSetUp = live.isReady(claimed, project)
    const chat = isSetUp ? claimed : (await live.build(claimed, project)).chat
    await stages.tryToFollow(chat, () => sync.followHead(chat, project))
    return { chat, isSetUp: isSetUp && layout.worktree(chat).readiness() !== SETUP_OUTDATED }
  }

  protected async placeToRead(active: ActiveTask): Promise<Workplace> {
    const { sql, live } = this.deps
    const { task, chat, project } = active
    if (task.snapshot) return this.copyOf(active, task.snapshot)
    if (live.isReady(chat, project)) return live.workplace(chat, project)
    if (chat.base || (await loadStage(sql, chat.id)))
      return live.workplace((await live.build(chat, project)).chat, project)
    return this.#checkoutPlace(chat, project)
  }

  #checkoutPlace(chat: ChatRow, project: ProjectRow): Workplace {
    const { layout, settings } = this.deps
    const folder = folderIn(project.path, chat.folder)
    const protectedPaths = layout.protectedPaths(project.id, openCheckout(project))
    const env = settings.read(project).env ?? {}
    return { cwd: project.path, folder, group: `${project.id}-checkout`, groupRoot: project.path, protectedPaths, env }
  }

  /** Checkpoints hand edits and counts the staged files. The caller holds the chat's slot. */
  async countUnapplied(chatId: string): Promise<number> {
    const { stages } = this.deps
    const { chat, stage } = await stages.stageEdits(await stages.read(chatId))
    return chat.changed_files + (stage?.unreadable.length ?? 0)
  }

  /** Runs the clean-up command and removes the worktree, keeping its work. The caller holds the chat's slot. */
  release(chatId: string): Promise<void> {
    return this.deps.live.remove(chatId)
  }

  /** Runs the clean-up command and removes the worktree, keeping nothing. The caller holds the chat's slot. */
  discard(chatId: string): Promise<void> {
    return this.deps.live.discard(chatId)
  }

  /** Before their rows go, so that a crash does not leave their files to be taken for work to recover. */
  async markDeleted(projectId: string, chatIds: string[]): Promise<void> {
    const store = this.deps.layout.store(projectId)
    for (const owner of chatIds.map(ownerOf)) {
      if (await store.pinned(owner, 'checkpoint')) await store.writeNote(owner, 'deleting', '')
    }
  }

  /** Removes these chats' or runs' files from the disk and the store. A failure is logged, and the reaper tries again. */
  async forgetChat(projectId: string, ...chatIds: string[]): Promise<void> {
    const { pruner, logger } = this.deps
    await pruner
      .forget(projectId, chatIds)
      .catch((err: unknown) => logger.error({ err, chats: chatIds }, "could not remove a deleted chat's files"))
  }

  /** Puts all that a worktree holds into the store, for a backup. */
  async preserve(chatId: string): Promise<void> {
    const { stages, live } = this.deps
    const { stage, ...files } = await stages.readFresh(chatId)
    if (stage && (await files.worktree.exists())) await live.keepExtras({ ...files, stage })
  }

  /** Removes the store and folders of a project whose row was deleted. */
  async forgetProject(projectId: string): Promise<void> {
    await this.spares.forget(projectId)
    await this.deps.reaper.forgetProject(projectId)
  }

  /** The paths in a chat's files, or in the checkout without a chat; ignored files are left out. */
  async listFiles(project: ProjectRow, chatId?: string): Promise<string[]> {
    const files = chatId ? await this.deps.stages.read(chatId) : null
    if (!files?.stage) return listCheckoutFiles(openCheckout(project))
    return (await files.store.entries(files.stage.checkpoint)).map((entry) => entry.path)
  }

  async diskUsage(project: ProjectRow): Promise<ProjectDisk> {
    const { sql, layout } = this.deps
    const chats = await sql<
      ChatRow[]
    >`select * from chats where project_id = ${project.id} and worktree_path is not null`
    let worktree_bytes = this.spares.bytesOf(project.id)
    for (const chat of chats) worktree_bytes += await folderBytes(layout.worktree(chat).path)
    const store_bytes = await folderBytes(path.join(layout.projectsRoot, project.id))
    return { store_bytes, worktree_bytes, worktrees: chats.length }
  }
}
