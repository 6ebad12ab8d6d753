import { type Logger, TenutoError, within } from '@tenuto/contracts'
import type { PgBoss } from 'pg-boss'
import type { Connection } from '../pool.ts'
import { type Boss, startBoss } from './boss.ts'
import { Queue, type QueueDefinition } from './queue.ts'

const STOP_MS = 2000

/** The daemon's queues of background work. pg-boss is loaded only when a job is sent or due. */
export class Jobs {
  readonly #queues: Queue<object>[] = []
  readonly #stop = new AbortController()
  #started: Promise<Boss> | null = null
  #installed = false

  constructor(
    private readonly connection: Connection,
    private readonly logger: Logger,
  ) {}

  define<Data extends object>(definition: QueueDefinition<Data>): Queue<Data> {
    const queue = new Queue(definition, {
      sql: this.connection.sql,
      logger: this.logger,
      stopped: this.#stop.signal,
      boss: () => this.#boss(),
      isInstalled: () => this.#isInstalled(),
    })
    this.#queues.push(queue)
    return queue
  }

  /** Takes up the jobs that the last daemon left. */
  start(): void {
    for (const queue of this.#queues) void queue.wake()
  }

  /** Tells running jobs to stop, and waits briefly for them. */
  async stop(): Promise<void> {
    this.#stop.abort()
    await within(STOP_MS, Promise.all(this.#queues.map((queue) => queue.wake())))
    await this.#started?.then((started) => started.stop())
  }

  async #boss(): Promise<PgBoss> {
    if (this.#stop.signal.aborted)
      throw new TenutoError('shutting_down', 'Tenuto is stopping. Try again once it is back.')
    // Queues delete their own finished jobs and find their own cut-off ones, so pg-boss need not wake to supervise.
    this.#started ??= startBoss(this.connection, this.logger, { supervise: false, queueCacheIntervalSeconds: 3600 })
    try {
      return (await this.#started).boss
    } catch (error) {
      this.#started = null
      throw error
    }
  }

  async #isInstalled(): Promise<boolean> {
    this.#installed ||= (await this.connection.sql`select where to_regclass('pgboss.job') is not null`).length > 0
    return this.#installed
  }
}
