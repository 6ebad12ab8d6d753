import { isDeepStrictEqual } from 'node:util'
import { hasCode, type TextFile } from '@tenuto/contracts'
import type { ChatHost } from '../../../store/chat-host.ts'
import { type ChatRow, loadChat } from '../../../store/chat-row.ts'
import type { Core } from '../../../store/core.ts'
import type { Answered, AnswerOf, Holders, InputOf } from '../../../workspace/holders.ts'
import { loadStage } from '../../../workspace/stage.ts'
import { type Hold, heldChat } from '../protocol.ts'
import { WorkerLinks, workerLost } from './worker-links.ts'

interface Dependencies extends Pick<Core, 'sql' | 'log' | 'logger'> {
  host: Pick<ChatHost, 'exclusive'>
  place(chat: ChatRow): Promise<boolean>
}

/** The worktrees on workers in which a person works, which are kept in step with what the front does to their chats. */
export class HeldWorktrees implements Holders {
  readonly links: WorkerLinks
  /** By chat: the hold under which its worktree may have hand edits. */
  readonly #edited = new Map<string, Hold>()

  constructor(private readonly deps: Dependencies) {
    this.links = new WorkerLinks(deps.sql)
  }

  async place(chat: ChatRow): Promise<boolean> {
    return chat.holder !== null || this.deps.place(chat)
  }

  async edit<Name extends 'openTerminal' | 'saveFile'>(
    chatId: string,
    name: Name,
    input: InputOf<Name>,
  ): Promise<Answered<NonNullable<AnswerOf<Name>>>> {
    const { sql, host } = this.deps
    const { holder, fence } = await loadChat(sql, chatId)
    if (holder === null) throw workerLost()
    const hold = { chat: chatId, fence }
    this.#edited.set(chatId, hold)
    let { answer, link } = await this.links.call(hold, name, input)
    if (!answer) {
      link.destroy()
      await host.exclusive(chatId, (ended) => this.#run(hold, 'prepare', ended), { runsCommand: true })
      ;({ answer, link } = await this.links.call(hold, name, input))
    }
    if (answer) return { answer, link }
    link.destroy()
    throw workerLost()
  }

  async readFile({ id, fence }: ChatRow, path: string): Promise<TextFile | null> {
    const hold = this.#edited.get(id)
    if (hold?.fence !== fence) return null
    const answered = await this.#unlessLost(hold, this.links.call(hold, 'readFile', { path }))
    answered?.link.destroy()
    return answered?.answer ?? null
  }

  /** At a worker's request: it has hand edits, of which a front that was restarted knows nothing. */
  async collect(hold: Hold): Promise<void> {
    await heldChat(this.deps.sql, hold)
    this.#edited.set(hold.chat, hold)
    await this.deps.host.exclusive(hold.chat, async () => {})
  }

  /**
   * Runs `work`, which has the chat's slot, on the hand edits so far, and has the worktree follow what it did.
   * With `isForced`, edits that cannot be staged do not stop it.
   */
  async around<Result>(chatId: string, work: () => Promise<Result>, isForced: boolean): Promise<Result> {
    const { sql, logger } = this.deps
    if (!this.#edited.has(chatId)) return work()
    const warn = (err: unknown): void => logger.warn({ err, chat: chatId }, "could not update a worker's worktree")
    await this.#stageEdits(chatId).catch((error: unknown) => (isForced ? warn(error) : Promise.reject(error)))
    const before = await loadStage(sql, chatId)
    const follow = async (): Promise<void> => {
      if (!isDeepStrictEqual(before, await loadStage(sql, chatId))) await this.#stageEdits(chatId)
    }
    return work().finally(() => follow().catch(warn))
  }

  /** Lets go of all that was opened under holds that have ended. */
  async review(): Promise<void> {
    const holds = [...this.#edited.values(), ...this.links.holds()]
    if (holds.length === 0) return
    const chats = await this.deps.sql<Hold[]>`
      select id as chat, fence from chats where id = any(${holds.map(({ chat }) => chat)}::text[])`
    const fences = new Map(chats.map(({ chat, fence }) => [chat, fence]))
    const ended = new Set(holds.filter(({ chat, fence }) => fences.get(chat) !== fence))
    for (const hold of ended) this.#forget(hold)
    this.links.close((hold) => ended.has(hold))
  }

  async #stageEdits(chatId: string): Promise<void> {
    const hold = this.#edited.get(chatId)
    if (!hold) return
    const [chat] = await this.deps.sql`
      select from chats where id = ${chatId} and fence = ${hold.fence} and worktree_path is null and archived_at is null`
    if (chat) await this.#unlessLost(hold, this.#run(hold, 'stageEdits'))
  }

  async #run(hold: Hold, name: 'prepare' | 'stageEdits', signal?: AbortSignal): Promise<void> {
    try {
      const { link } = await this.links.call(hold, name, null, signal)
      link.destroy()
    } finally {
      this.deps.log.changed(hold.chat)
    }
  }

  /** A worker that is not lost after all asks for its edits to be collected. */
  async #unlessLost<Result>(hold: Hold, call: Promise<Result>): Promise<Result | null> {
    try {
      return await call
    } catch (error) {
      if (!hasCode(error, 'worker_lost')) throw error
      this.#forget(hold)
      return null
    }
  }

  #forget({ chat, fence }: Hold): void {
    if (this.#edited.get(chat)?.fence === fence) this.#edited.delete(chat)
  }
}
