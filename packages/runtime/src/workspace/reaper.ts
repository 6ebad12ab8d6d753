import fs from 'node:fs/promises'
import path from 'node:path'
import { HOUR_MS, hasCode } from '@tenuto/contracts'
import { ifPresent, removeFolder } from '@tenuto/worktrees'
import type { Attempts } from '../base/attempts.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { Pruner } from './pruner.ts'
import type { Spares } from './scratch/spares.ts'
import { withoutRows } from './set-aside.ts'
import { chatsIn, OWN_NAME, ownerOf } from './stage.ts'
import type { Workspace } from './task-worktrees.ts'

const SWEEP_EVERY_MS = HOUR_MS

interface Dependencies
  extends Pick<Workspace, 'sql' | 'config' | 'logger' | 'host' | 'layout' | 'stages' | 'live' | 'occupants'> {
  attempts: Attempts
  pruner: Pruner
  spares: Spares
}

/** Keeps live worktrees under their cap, finishes deletions that a crash cut short, and prunes the stores. */
export class Reaper {
  #work: Promise<void> = Promise.resolve()
  #timer: NodeJS.Timeout | undefined

  constructor(private readonly deps: Dependencies) {}

  start(): void {
    const sweep = (): void => {
      this.enforceCap()
      this.#enqueue('the pruning of stores', () => this.#tidyProjects())
    }
    this.#timer = setInterval(sweep, SWEEP_EVERY_MS)
    sweep()
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer)
    this.#timer = undefined
    await this.#work
  }

  enforceCap(): void {
    this.#enqueue('the eviction of worktrees', () => this.#evict())
  }

  async forgetProject(projectId: string): Promise<void> {
    const { layout, stages } = this.deps
    await stages.locks.alone(projectId, async () => {
      for (const root of [layout.projectsRoot, layout.worktreesRoot]) await removeFolder(path.join(root, projectId))
    })
  }

  #enqueue(name: string, run: () => Promise<void>): void {
    this.#work = this.#work
      .then(() => (this.#timer ? this.deps.attempts.make({ name, run, skip() {} }) : undefined))
      .catch((err: unknown) => this.deps.logger.warn({ err }, 'could not tidy the worktrees'))
  }

  async #evict(): Promise<void> {
    const { sql, config, layout } = this.deps
    const chats = await sql<ChatRow[]>`select * from chats where worktree_path is not null`
    let excess = chats.length - config.worktrees.max_live
    if (excess <= 0) return
    const uses = await Promise.all(
      chats.map(async (chat) => ({ chat, at: await layout.worktree(chat).lastStamp('built', 'turn', 'opened') })),
    )
    for (const { chat } of uses.sort((a, b) => a.at - b.at).slice(0, -1)) {
      if (excess > 0 && this.#timer && (await this.#evictIfIdle(chat.id))) excess--
    }
  }

  /** One that is in use stays, and so does one with files that a checkpoint could not hold. */
  async #evictIfIdle(chatId: string): Promise<boolean> {
    const { host, stages, live, occupants } = this.deps
    if (occupants.isRunning(chatId)) return false
    try {
      return await host.exclusive(chatId, async () => {
        const { chat, stage } = await stages.stageEdits(await stages.read(chatId))
        if (chat.status === 'working' || stage?.unreadable.length) return false
        await live.remove(chatId)
        return true
      })
    } catch (err) {
      if (!hasCode(err, 'turn_running', 'not_found', 'shutting_down')) {
        this.deps.logger.warn({ err, chat: chatId }, 'could not evict a worktree')
      }
      return false
    }
  }

  async #tidyProjects(): Promise<void> {
    const { sql, pruner, logger } = this.deps
    for (const { id } of await sql<{ id: string }[]>`select id from projects`) {
      if (!this.#timer) return
      await this.#removeOrphans(id)
        .then(() => pruner.pruneIfDue(id))
        .catch((err: unknown) => logger.warn({ err, project: id }, 'could not prune a store'))
    }
  }

  /**
   * The disk is listed before the database is asked, and a row is always there before its files. Refs with no row are
   * work that was set aside, unless their chat was being deleted.
   */
  async #removeOrphans(projectId: string): Promise<void> {
    const { sql, layout, pruner, spares } = this.deps
    const store = layout.store(projectId)
    const folders = (await ifPresent(fs.readdir(path.join(layout.worktreesRoot, projectId)))) ?? []
    const pinned = new Set(await chatsIn(store))
    const names = [...folders.map((name) => path.parse(name).name), ...pinned].filter(
      (name) => OWN_NAME.test(name) && !spares.has(name),
    )
    const isDeleted = (id: string): boolean => !pinned.has(id) || store.readNote(ownerOf(id), 'deleting') !== null
    await pruner.forget(projectId, (await withoutRows(sql, names)).filter(isDeleted))
  }
}
