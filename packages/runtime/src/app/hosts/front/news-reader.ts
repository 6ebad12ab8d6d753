import type { Logger, TerminalState } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import type { Statement } from '../../../base/ensure.ts'
import { type Dispatcher, FRONT } from '../../../engine/dispatcher.ts'
import type { ChatLog } from '../../../store/chat-log.ts'
import type { ChatRow } from '../../../store/chat-row.ts'
import { NEWS_CHANNEL, type News } from '../protocol.ts'

/** Covers a commit that was slow to land, and a worker's clock that is a little off. */
const LOOK_BACK_MS = 60_000

interface Dependencies {
  database: Database
  logger: Logger
  log: ChatLog
  dispatcher: Dispatcher
  onWorkerChange(): void
}

/** Passes what workers commit on to the front's clients and listeners, as if it had been written here. */
export class NewsReader {
  readonly #deps: Dependencies
  /** When each chat's state, or task's end, was last passed on. Pruned to the time that `catchUp` looks back. */
  readonly #told = new Map<string, { seq: number; at: number }>()
  readonly #started = Date.now()
  #caughtUp = Date.now()
  #unlisten = async (): Promise<void> => {}

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  async start(): Promise<void> {
    const { database, logger, onWorkerChange } = this.#deps
    const hear = (payload: string): void => {
      this.#hear(payload).catch((err: unknown) => logger.warn({ err }, "could not read a worker's news"))
    }
    this.#unlisten = await database.listen(NEWS_CHANNEL, hear, onWorkerChange)
  }

  stop(): Promise<void> {
    return this.#unlisten()
  }

  /** Passes on whatever a missed notification would have told. */
  async catchUp(): Promise<void> {
    const { sql } = this.#deps.database
    const now = Date.now()
    const since = new Date(Math.max(this.#started, this.#caughtUp - LOOK_BACK_MS))
    const recent = sql`ended_at > ${since}::timestamptz and host <> ${FRONT}`
    await this.#tellChats(
      sql`id in (select chat_id from tasks where (${recent}) or (state = 'running' and host <> ${FRONT}))`,
    )
    await this.#tellEnds(recent)
    this.#caughtUp = now
    for (const [id, { at }] of this.#told) if (at < now - 2 * LOOK_BACK_MS) this.#told.delete(id)
  }

  async #hear(payload: string): Promise<void> {
    const { database, log, onWorkerChange } = this.#deps
    const news: News = JSON.parse(payload)
    if (news.type === 'worker') onWorkerChange()
    else if (news.type === 'ended') await this.#tellEnds(database.sql`id = ${news.task}`)
    else log.frames.publish(news.chat, [])
    if (news.type === 'chat') await this.#tellChats(database.sql`id = ${news.chat}`)
  }

  async #tellChats(which: Statement): Promise<void> {
    const { database, log } = this.#deps
    for (const chat of await database.sql<ChatRow[]>`select * from chats where ${which}`) {
      if (!this.#isNew(chat.id, chat.last_seq)) continue
      log.frames.publish(chat.id, [])
      if (!chat.hidden) log.announce(chat)
    }
  }

  async #tellEnds(which: Statement): Promise<void> {
    const { database, dispatcher } = this.#deps
    const ended = await database.sql<{ id: string; state: TerminalState }[]>`select id, state from tasks where ${which}`
    for (const { id, state } of ended) if (this.#isNew(id, 0)) dispatcher.announce(id, state)
  }

  #isNew(id: string, seq: number): boolean {
    if ((this.#told.get(id)?.seq ?? -1) >= seq) return false
    this.#told.set(id, { seq, at: Date.now() })
    return true
  }
}
