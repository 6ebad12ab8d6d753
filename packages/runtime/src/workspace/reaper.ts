import fs from 'node:fs/promises'
import path from 'node:path'
import { type Config, HOUR_MS, hasCode, type Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ifPresent, removeFolder } from '@tenuto/worktrees'
import type { ChatRow } from '../store/chat-row.ts'
import type { DevServers } from './dev-servers.ts'
import type { Layout } from './layout.ts'
import type { LiveWorktrees } from './live-worktrees.ts'
import { CHAT_OWNER_PREFIX, ownerOf } from './stage.ts'
import type { Stages } from './stages.ts'

const SWEEP_EVERY_MS = HOUR_MS
/** Only what Tenuto would have named so is ever removed. */
const OWN_NAME = /^[0-9a-f]{20}$/

interface Dependencies {
  sql: Sql
  config: Config
  logger: Logger
  layout: Layout
  stages: Stages
  live: LiveWorktrees
  devServers: DevServers
}

/** Keeps live worktrees under their cap, and removes the folders and refs of chats that are gone. */
export class Reaper {
  readonly #deps: Dependencies
  #work: Promise<void> = Promise.resolve()
  #timer: NodeJS.Timeout | undefined

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  start(): void {
    const sweep = (): void => {
      this.#enqueue(() => this.#removeOrphans())
      this.enforceCap()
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
    this.#enqueue(() => this.#evict())
  }

  async forgetChat(projectId: string, chatId: string): Promise<void> {
    const { layout } = this.#deps
    await layout.worktree({ id: chatId, project_id: projectId, worktree_path: null }).remove()
    await layout.store(projectId).unpin(ownerOf(chatId))
  }

  async forgetProject(projectId: string): Promise<void> {
    const { layout } = this.#deps
    for (const root of [layout.worktreesRoot, layout.projectsRoot]) await removeFolder(path.join(root, projectId))
  }

  #enqueue(work: () => Promise<void>): void {
    this.#work = this.#work
      .then(() => (this.#timer ? work() : undefined))
      .catch((err: unknown) => this.#deps.logger.warn({ err }, 'could not tidy the worktrees'))
  }

  async #evict(): Promise<void> {
    const { sql, config, layout } = this.#deps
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
    const { stages, live, devServers } = this.#deps
    if (devServers.isRunning(chatId)) return false
    try {
      return await stages.hold(chatId, async ({ chat, stage }) => {
        if (chat.status === 'working' || stage.unreadable.length > 0) return false
        await live.remove(chatId)
        return true
      })
    } catch (err) {
      if (!hasCode(err, 'turn_running', 'not_found', 'shutting_down')) {
        this.#deps.logger.warn({ err, chat: chatId }, 'could not evict a worktree')
      }
      return false
    }
  }

  /**
   * The disk is listed before the database is asked, and a row is always there before its files. A project that the
   * database does not know is left alone: the home may have been started on the wrong database.
   */
  async #removeOrphans(): Promise<void> {
    const { sql, layout } = this.#deps
    for (const { id: projectId } of await sql<{ id: string }[]>`select id from projects`) {
      const folders = (await ifPresent(fs.readdir(path.join(layout.worktreesRoot, projectId)))) ?? []
      const owners = (await layout.store(projectId).owners()).filter((owner) => owner.startsWith(CHAT_OWNER_PREFIX))
      const names = [...folders.map((name) => path.parse(name).name), ...owners.map(chatOf)]
      const orphans = await sql<{ name: string }[]>`
        select distinct name from json_array_elements_text(${JSON.stringify(names)}::text::json) as name
        where not exists (select from chats where id = name)`
      for (const { name } of orphans) if (OWN_NAME.test(name)) await this.forgetChat(projectId, name)
    }
  }
}

function chatOf(owner: string): string {
  return owner.slice(CHAT_OWNER_PREFIX.length)
}
