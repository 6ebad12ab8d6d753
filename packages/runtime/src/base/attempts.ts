import fs from 'node:fs'
import path from 'node:path'
import { HOUR_MS, type Logger, TenutoError, within } from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'

/** How often in a row the daemon may die during one piece of work. */
export const MOST_DEATHS = 3
/** How long work that was given up is left alone. It then gets one more attempt. */
export const REST_MS = 24 * HOUR_MS
/** How long a last attempt may keep the next one waiting. */
const ALONE_MS = 20_000

export interface Work<Result> {
  /** The same at each start. The log shows it. */
  name: string
  run(): Promise<Result>
  /** Ends the work for good, by a way that reads as little as it can. */
  giveUp?(reason: TenutoError): Promise<Result>
  /** What to do instead of `run`, for work that is left alone. */
  skip(reason: TenutoError): Result | Promise<Result>
  /** Cuts short the wait of a last attempt. */
  signal?: AbortSignal
}

/**
 * Keeps work that kills the daemon from doing so at every start. An attempt is counted before it begins, and the count
 * is dropped when it ends in any way, so a count that is there tells of deaths. Counts are files, which outlive a
 * process and cost no commit.
 */
export class Attempts {
  readonly #folder: string
  #lastAttempts: Promise<unknown> = Promise.resolve()

  constructor(
    home: string,
    private readonly logger: Logger,
  ) {
    this.#folder = path.join(home, 'run', 'attempts')
  }

  /** One at a time for each name. */
  async make<Result>(work: Work<Result>): Promise<Result> {
    const { name, run, giveUp, skip } = work
    const stat = fs.statSync(this.#fileOf(name), { throwIfNoEntry: false })
    const deaths = stat?.size ?? 0
    if (deaths < MOST_DEATHS - 1) return this.#counted(name, run)
    const isRested = Date.now() - Number(stat?.mtimeMs) >= REST_MS
    if (deaths < MOST_DEATHS || (isRested && !giveUp)) return this.#alone(work, run)
    const message = `Tenuto stopped ${MOST_DEATHS} times in a row during this work, so it gave up. It may have run out of memory; see daemon.log in its home.`
    const reason = new TenutoError('interrupted', message)
    this.logger.error({ work: name, deaths }, 'gave up on work during which the daemon kept dying')
    if (!giveUp || (deaths > MOST_DEATHS && !isRested)) return skip(reason)
    return this.#alone(work, () => giveUp(reason))
  }

  /** For work that a person has asked for anew. */
  forget(name: string): void {
    this.#write(() => fs.rmSync(this.#fileOf(name), { force: true }))
  }

  /** Last attempts go one at a time, so that work which only ran beside the cause is not blamed with it. */
  #alone<Result>({ name, signal }: Work<Result>, run: () => Promise<Result>): Promise<Result> {
    const before = this.#lastAttempts
    const stopped = new Promise((resolve) => signal?.addEventListener('abort', resolve, { once: true }))
    const result = Promise.race([before, stopped]).then(() => {
      signal?.throwIfAborted()
      return this.#counted(name, run)
    })
    this.#lastAttempts = before.then(() => within(ALONE_MS, Promise.allSettled([result])))
    return result
  }

  async #counted<Result>(name: string, run: () => Promise<Result>): Promise<Result> {
    this.#write(() => {
      fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 })
      fs.appendFileSync(this.#fileOf(name), '.')
    })
    try {
      return await run()
    } finally {
      this.forget(name)
    }
  }

  /** A full disk must not stop the work that might free it. */
  #write(change: () => void): void {
    try {
      change()
    } catch (err) {
      this.logger.warn({ err }, 'could not count an attempt')
    }
  }

  /** It holds one byte for each attempt. */
  #fileOf(name: string): string {
    return path.join(this.#folder, sha256(name, 32))
  }
}
