import { DAY_MS, type ExtractionFailure, type MemoryConfig } from '@tenuto/contracts'
import type { Jobs, Queue } from '@tenuto/db'
import { extract, type Memory, type MemoryModel, unreadChats } from '@tenuto/memory'
import type { Reconciled } from '../../base/reconciler.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'

/** At start only recent chats are taken up, so that turning extraction on does not spend tokens on all of history. */
const RECENT_MS = DAY_MS

/** Runs extraction for a chat once it has been quiet for a while. With no model it sends no job. */
export class Extraction {
  readonly #jobs: Queue<{ chat_id: string }>

  constructor(
    private readonly memory: Memory,
    private readonly config: MemoryConfig,
    jobs: Jobs,
    model: MemoryModel,
  ) {
    this.#jobs = jobs.define({
      name: 'memory-extraction',
      retries: 2,
      retryDelaySeconds: () => Math.ceil(config.extract_after / 4000),
      run: ({ chat_id }, stopped) =>
        extract({ sql: memory.sql, model, write: (work) => memory.write(work) }, chat_id, stopped),
    })
  }

  get #queue(): Queue<{ chat_id: string }> | null {
    const { model, agent } = this.memory.config
    return model || agent ? this.#jobs : null
  }

  /** Jobs are in no backup, so at start the chats that are still unread get theirs again. */
  reconciled(): Reconciled {
    return {
      name: "a chat's extraction",
      open: async () => {
        if (!this.#queue) return []
        const failed = new Set((await this.#queue.failed()).map(({ key }) => key))
        const unread = await unreadChats(this.memory.sql, new Date(Date.now() - RECENT_MS))
        return unread.filter((id) => !failed.has(id)).map((id) => ({ id }))
      },
      advance: (chatId) => this.#send(chatId, this.config.extract_after).then(() => null),
    }
  }

  async forgetChat(chatId: string): Promise<void> {
    await this.#queue?.cancel(chatId)
  }

  async failures(projectId: string | undefined, within: Within = {}): Promise<ExtractionFailure[]> {
    const failed = (await this.#queue?.failed()) ?? []
    const chats = await this.memory.sql<{ id: string; title: string }[]>`
      select id, title from chats
      where id = any(${failed.map(({ key }) => key)}::text[]) and project_id = coalesce(${projectId ?? null}, project_id)
        and ${isWithin(this.memory.sql, within)}`
    return failed.flatMap(({ key, error, failedAt }) => {
      const chat = chats.find(({ id }) => id === key)
      return chat ? { chat_id: key, title: chat.title, error, failed_at: failedAt.toISOString() } : []
    })
  }

  /** Gives the number of chats that will be read again. */
  async replay(projectId: string | undefined, chatId: string | undefined, within: Within = {}): Promise<number> {
    const failures = (await this.failures(projectId, within)).filter(
      (failure) => (chatId ?? failure.chat_id) === failure.chat_id,
    )
    for (const { chat_id } of failures) {
      await this.#queue?.cancel(chat_id)
      await this.#send(chat_id, 0)
    }
    return failures.length
  }

  async #send(chatId: string, delayMs: number): Promise<void> {
    await this.#queue?.send(chatId, { chat_id: chatId }, new Date(Date.now() + delayMs))
  }
}
