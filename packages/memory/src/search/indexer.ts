import { setTimeout as sleep } from 'node:timers/promises'
import type { Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { Backlog } from './backlog.ts'

/** How long after the start or the end of a turn the database is left to turns. */
const QUIET_MS = 200
/** Under steady load a batch still runs this often. */
const LONGEST_WAIT_MS = 2000
const RETRY_MS = 5000

/** Works off the backlog in the gaps between turns. With none, it holds no timer and sends no query. */
export class Indexer {
  readonly #backlog: Backlog
  #batch: Promise<boolean> = Promise.resolve(false)
  #lastTurnAt = Number.NEGATIVE_INFINITY
  #lastTextAt = 0
  #wanted = false
  #working = false

  constructor(
    sql: Sql,
    private readonly logger: Logger,
    private readonly stopped: AbortSignal,
    private readonly onDrained: () => void,
  ) {
    this.#backlog = new Backlog(sql)
  }

  /** There may be something to index. */
  wake(): void {
    this.#lastTextAt = performance.now()
    this.#wanted = true
    if (!this.#working) void this.#work()
  }

  /** A turn is about to need the database. */
  giveWay(): void {
    this.#lastTurnAt = performance.now()
  }

  /** Indexes at once, for a reader who must see what was just said, until nothing is left or `ms` have passed. */
  async catchUp(ms: number): Promise<void> {
    const deadline = performance.now() + ms
    while (performance.now() < deadline && !this.stopped.aborted && (await this.#next()));
  }

  /** Resolves when nothing is left. However much that is, turns go first. */
  async drain(): Promise<void> {
    do await this.betweenTurns()
    while (!this.stopped.aborted && (await this.#next()))
  }

  /** Resolves when background work may take a step. */
  betweenTurns(): Promise<void> {
    return this.#quietAfter(() => this.#lastTurnAt)
  }

  #next(): Promise<boolean> {
    const next = (): Promise<boolean> => this.#backlog.indexBatch()
    this.#batch = this.#batch.then(next, next)
    return this.#batch
  }

  async #work(): Promise<void> {
    this.#working = true
    while (this.#wanted) {
      await this.#quietAfter(() => Math.max(this.#lastTurnAt, this.#lastTextAt))
      if (this.stopped.aborted) return
      this.#wanted = false
      try {
        if (await this.#next()) this.#wanted = true
      } catch (err) {
        if (!this.stopped.aborted) this.logger.warn({ err }, 'could not index for memory')
        this.#wanted = true
        await sleep(RETRY_MS, undefined, { ref: false })
      }
    }
    this.#working = false
    this.onDrained()
  }

  async #quietAfter(lastBusy: () => number): Promise<void> {
    const latest = performance.now() + LONGEST_WAIT_MS
    const left = (): number => Math.min(lastBusy() + QUIET_MS, latest) - performance.now()
    while (left() > 0) await sleep(left(), undefined, { ref: false })
  }
}
