import { type Config, TenutoError } from '@tenuto/contracts'
import { type Boss, startBoss } from '@tenuto/db'
import { ensure, failedCheck } from '../../../base/ensure.ts'
import { retryUntil } from '../../../base/retry.ts'
import { type Dispatcher, NEW_TASKS_CHANNEL } from '../../../engine/dispatcher.ts'
import { turnRunning } from '../../../engine/in-flight.ts'
import type { ChatHost, SlotOptions, TaskToStart, UserAnswer } from '../../../store/chat-host.ts'
import type { ChatWrite } from '../../../store/chat-log.ts'
import type { ChatRow } from '../../../store/chat-row.ts'
import type { Core } from '../../../store/core.ts'
import type { ChatWorktrees } from '../../../workspace/chat-worktrees.ts'
import { Leases } from '../leases.ts'
import { FRONT_CHANNEL, TICK_MS, wakeWorkers } from '../protocol.ts'
import { endHolds, isPresent, readWorkers, type WorkerRow } from '../workers.ts'
import { leaveAnswer } from './answers.ts'
import { HeldWorktrees } from './held-worktrees.ts'
import { Placer } from './placer.ts'

interface Dependencies extends Pick<Core, 'database' | 'config' | 'logger' | 'log' | 'events' | 'pool'> {
  /** This daemon's own. */
  dispatcher: Dispatcher
  /** The agent of a chat's next turn, if it has one. */
  agentOf(chat: ChatRow): Promise<string | null>
}

/** The front's dispatcher and its workers as one host. It stays asleep until a worker has been seen. */
export class Cluster implements ChatHost {
  readonly placer: Placer
  readonly held: HeldWorktrees
  readonly #stopped = new AbortController()
  #workers: WorkerRow[] = []
  #worktrees: ChatWorktrees | null = null
  #boss: Boss | null = null
  #watching: Promise<void> = Promise.resolve()
  #unlisten = async (): Promise<void> => {}
  #timer: NodeJS.Timeout | undefined
  #leaseTimer: NodeJS.Timeout | undefined

  constructor(private readonly deps: Dependencies) {
    this.placer = new Placer({
      ...deps,
      sql: deps.database.sql,
      workers: () => this.#workers,
      boss: () => this.#boss?.boss ?? null,
      evict: (chatId) => this.exclusive(chatId, async () => this.#worktrees?.release(chatId)),
    })
    const place = async (chat: ChatRow): Promise<boolean> => {
      await this.#watch()
      const agent = this.placer.isAlone() ? null : await deps.agentOf(chat)
      return agent !== null && this.placer.placeIdle(chat, agent)
    }
    this.held = new HeldWorktrees({ ...deps, sql: deps.database.sql, host: this, place })
  }

  get workers(): WorkerRow[] {
    return this.#workers
  }

  async start(worktrees: ChatWorktrees): Promise<void> {
    this.#worktrees = worktrees
    await this.deps.database.sql`update chats set reserved = false where reserved`
    const watch = (): void => void this.#watch()
    const hear = (chatId: string): void => (chatId ? this.#afterCommits([chatId]) : watch())
    this.#unlisten = await this.deps.database.listen(FRONT_CHANNEL, hear, watch)
    await this.#watch()
  }

  async stop(): Promise<void> {
    this.#stopped.abort()
    this.held.links.close(() => true)
    await this.#watching
    clearTimeout(this.#timer)
    clearTimeout(this.#leaseTimer)
    await Promise.all([this.#unlisten(), this.#boss?.stop()])
  }

  enqueue(task: TaskToStart, queueing: ChatWrite): Promise<ChatRow> {
    return this.deps.dispatcher.enqueue(task, queueing)
  }

  async cancel(taskId: string): Promise<void> {
    await this.deps.dispatcher.cancel(taskId)
    await this.deps.database.sql`
      update tasks set stop_requested = true where id = ${taskId} and state = 'running'
      returning pg_notify(${NEW_TASKS_CHANNEL}, '')`
  }

  endCommand(chatId: string): boolean {
    return this.deps.dispatcher.endCommand(chatId)
  }

  async answer(requestId: string, answer: UserAnswer): Promise<void> {
    const { database, dispatcher } = this.deps
    if (!(await leaveAnswer(database.sql, requestId, answer))) await dispatcher.answer(requestId, answer)
  }

  /** The slot here keeps this daemon's turns out, and the reservation those of workers. */
  exclusive<Result>(
    chatId: string,
    work: (signal: AbortSignal) => Promise<Result>,
    options?: SlotOptions,
  ): Promise<Result> {
    const reserved = async (signal: AbortSignal): Promise<Result> => {
      try {
        await this.#reserve(chatId)
        return await this.held.around(chatId, () => work(signal), options?.ifCommandRuns === 'end')
      } finally {
        await retryUntil(() => this.#unreserve(chatId), { until: this.#stopped.signal })
      }
    }
    return this.deps.dispatcher.exclusive(chatId, reserved, options)
  }

  async #reserve(chatId: string): Promise<void> {
    const { sql } = this.deps.database
    try {
      await sql.batch([
        sql`update chats set reserved = true where id = ${chatId}`,
        ensure(sql, sql`not exists (select from tasks where chat_id = ${chatId} and state = 'running')`, 'idle'),
      ])
    } catch (error) {
      throw failedCheck(error) === 'idle' ? turnRunning() : error
    }
  }

  /** A chat has one live worktree: one that was opened here, or a chat that was closed, is taken from its worker. */
  async #unreserve(chatId: string): Promise<void> {
    const { sql } = this.deps.database
    await endHolds(sql, sql`id = ${chatId} and reserved and (worktree_path is not null or archived_at is not null)`)
    await sql.batch([sql`update chats set reserved = false where id = ${chatId}`, wakeWorkers(sql)])
  }

  /** Passes on what workers have committed, as if it had been written here. */
  #afterCommits(chatIds: string[]): void {
    for (const chatId of chatIds) this.deps.log.changed(chatId)
    this.deps.events.wake()
  }

  /** In case a notification was lost. A chat that a worker has just let go of may still have had a last commit. */
  async #catchUp(): Promise<void> {
    const { database, log } = this.deps
    const followed = await database.sql<{ id: string }[]>`
      select id from chats where id = any(${log.frames.keys()}::text[]) and fence > 0
        and (status in ('working', 'needs_you') or updated_at > now() - interval '1 minute')`
    this.#afterCommits(followed.map(({ id }) => id))
  }

  #watch(): Promise<void> {
    this.#watching = this.#watching.then(async () => {
      if (this.#stopped.signal.aborted) return
      const again = await this.#look().catch((err: unknown) => {
        this.deps.logger.warn({ err }, 'could not look at the workers')
        return true
      })
      clearTimeout(this.#timer)
      if (again) this.#timer = setTimeout(() => this.#watch(), TICK_MS)
    })
    return this.#watching
  }

  /** Takes back the chats of workers whose leases have lapsed. The dispatcher then ends or places their tasks. */
  async #look(): Promise<boolean> {
    const { database, logger } = this.deps
    const { sql } = database
    this.#workers = await readWorkers(sql)
    const anyLeft = this.#workers.some(({ status, chats }) => status !== 'down' || chats > 0)
    if (anyLeft) {
      this.#boss ??= await this.#startBoss()
      const lost = await endHolds(sql, sql`holder in (select name from workers where not ${isPresent(sql)})`)
      if (lost.length > 0) logger.warn({ chats: lost.length }, 'took back the chats of a lost worker')
    }
    if (this.#boss) await Promise.all([this.#catchUp(), this.held.review()])
    this.deps.dispatcher.wake()
    return anyLeft
  }

  /** Leases are watched apart from the rest, which may be waiting for a lock that a lost worker holds. */
  async #startBoss(): Promise<Boss> {
    const { database, logger } = this.deps
    const boss = await startBoss(database, logger, {})
    const leases = new Leases(boss)
    const expire = async (): Promise<void> => {
      try {
        if (await leases.expire()) void this.#watch()
      } catch (err) {
        logger.debug({ err }, 'could not look at the leases')
      }
      if (!this.#stopped.signal.aborted) this.#leaseTimer = setTimeout(expire, TICK_MS)
    }
    void expire()
    return boss
  }
}

export function checkHostSettings({ hosts }: Config, hasServer: boolean): void {
  if (hosts.run_locally || hasServer) return
  const message =
    'hosts.run_locally = false needs workers, and so a PostgreSQL server. Set TENUTO_DATABASE_URL, or remove it.'
  throw new TenutoError('invalid_config', message)
}
