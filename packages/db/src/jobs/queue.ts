import { type Logger, messageOf } from '@tenuto/contracts'
import type { PgBoss } from 'pg-boss'
import type { Sql } from '../pool.ts'

export interface QueueDefinition<Data> {
  name: string
  /** How often a job that throws, or that a crash cut off, is run again. The pause doubles each time. */
  retries: number
  retryDelaySeconds?(): number
  /** A job may run twice, and `signal` tells it that the daemon is stopping. */
  run(data: Data, signal: AbortSignal): Promise<void>
}

export interface FailedJob<Data> {
  key: string
  data: Data
  error: string
  failedAt: Date
}

interface Dependencies {
  sql: Sql
  logger: Logger
  stopped: AbortSignal
  /** Starts pg-boss if it is not running. */
  boss(): Promise<PgBoss>
  isInstalled(): Promise<boolean>
}

/** A timer does not count a laptop's sleep, so a long wait is taken in steps. */
const LONGEST_WAIT_MS = 60_000
const RETRY_MS = 5000
const DAY_SECONDS = 86_400

/**
 * Background jobs of one kind, run one at a time by the daemon that serves the API. Nothing polls: a timer is set for
 * the next job that is due. Jobs are not part of a backup, so their owner sends them again from its rows at start.
 */
export class Queue<Data extends object> {
  #opened: Promise<PgBoss> | null = null
  #work: Promise<void> = Promise.resolve()
  #timer: NodeJS.Timeout | undefined

  constructor(
    private readonly definition: QueueDefinition<Data>,
    private readonly deps: Dependencies,
  ) {}

  /** One job waits for each key: sending again replaces its data and time, which is how work is debounced. */
  async send(key: string, data: Data, at: Date = new Date()): Promise<void> {
    const boss = await this.#open()
    const { name, retryDelaySeconds = () => 30 } = this.definition
    await boss.upsert(name, data, { singletonKey: key, startAfter: at, retryDelay: retryDelaySeconds() })
    void this.wake()
  }

  /** Drops the key's waiting and failed jobs. */
  async cancel(key: string): Promise<void> {
    if (!(await this.deps.isInstalled())) return
    await this.deps.sql`
      delete from pgboss.job where name = ${this.definition.name} and singleton_key = ${key} and state <> 'active'`
  }

  /** The latest job of each key that used up its retries. Sending the key again replays it; success clears it. */
  async failed(): Promise<FailedJob<Data>[]> {
    if (!(await this.deps.isInstalled())) return []
    return this.deps.sql<FailedJob<Data>[]>`
      select distinct on (singleton_key) singleton_key as key, data, output->>'message' as error,
        completed_on as "failedAt"
      from pgboss.job where name = ${this.definition.name} and state = 'failed'
      order by singleton_key, completed_on desc`
  }

  /** Runs whatever is due, and resolves when that is done. */
  wake(): Promise<void> {
    clearTimeout(this.#timer)
    this.#work = this.#work
      .then(() => this.#runDue())
      .catch((err: unknown) => {
        this.deps.logger.warn({ err, queue: this.definition.name }, 'could not run background jobs')
        this.#wakeAt(Date.now() + RETRY_MS)
      })
    return this.#work
  }

  async #runDue(): Promise<void> {
    while (!this.deps.stopped.aborted) {
      const due = await this.#nextDue()
      if (due === null) return
      if (due > Date.now()) return this.#wakeAt(due)
      // A server's clock may be a little behind ours.
      if (!(await this.#runOne())) return this.#wakeAt(Date.now() + 100)
    }
  }

  async #nextDue(): Promise<number | null> {
    if (!(await this.deps.isInstalled())) return null
    const [{ due }] = await this.deps.sql<[{ due: Date | null }]>`
      select min(start_after) as due from pgboss.job where name = ${this.definition.name} and state <= 'active'`
    return due?.getTime() ?? null
  }

  async #runOne(): Promise<boolean> {
    const { name } = this.definition
    const { sql, logger, stopped } = this.deps
    const boss = await this.#open()
    // Nothing of this queue is running now, so an active job was cut off.
    const cutOff = await sql<{ id: string }[]>`select id from pgboss.job where name = ${name} and state = 'active'`
    for (const { id } of cutOff) await boss.fail(name, id, { message: 'Tenuto stopped during this job.' })
    const [job] = await boss.fetch<Data>(name, { includeMetadata: true })
    if (!job) return false
    try {
      await this.definition.run(job.data, stopped)
      await sql`delete from pgboss.job
        where name = ${name} and singleton_key = ${job.singletonKey} and (id = ${job.id} or state = 'failed')`
    } catch (err) {
      logger.warn({ err, queue: name, key: job.singletonKey }, 'a background job failed')
      await boss.fail(name, job.id, { message: messageOf(err) })
    }
    return true
  }

  #wakeAt(time: number): void {
    clearTimeout(this.#timer)
    const wait = Math.min(time - Date.now(), LONGEST_WAIT_MS)
    this.#timer = setTimeout(() => this.wake(), wait).unref()
  }

  #open(): Promise<PgBoss> {
    const { name, retries } = this.definition
    const options = {
      retryLimit: retries,
      retryBackoff: true,
      expireInSeconds: DAY_SECONDS,
    }
    this.#opened ??= this.deps.boss().then(async (boss) => {
      await boss.createQueue(name, options)
      await boss.updateQueue(name, options)
      return boss
    })
    this.#opened.catch(() => {
      this.#opened = null
    })
    return this.#opened
  }
}
