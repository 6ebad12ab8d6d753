import { hasCode, type Logger, type TenutoError } from '@tenuto/contracts'
import { type Attempts, REST_MS } from './attempts.ts'
import { KeyedQueue } from './keyed-queue.ts'

const FIRST_RETRY_MS = 2000
/** A timer does not count a laptop's sleep, so a long wait is taken in steps of this. */
const LONGEST_WAIT_MS = 60_000

/** The rows hold every state and due time, so that a start, an event and a timer all lead the same way. */
export interface Reconciled {
  /** For the log, and for the count of attempts. */
  name: string
  /** The rows that may need something done. */
  open(): Promise<{ id: string }[]>
  /**
   * Does what the row calls for now. Gives the milliseconds until it is due again, or null if only a `wake` can change
   * that. It must be harmless early, late or twice. If it throws, it is run again after a pause.
   */
  advance(id: string, signal: AbortSignal): Promise<number | null>
  /**
   * Ends the row with this reason, once the daemon has died in several passes over it in a row. Without it, such a row
   * is left alone for a day.
   */
  giveUp?(id: string, reason: TenutoError): Promise<unknown>
}

/** Brings each row to its next state: one pass at a time for a row, and different rows side by side. */
export class Reconciler {
  readonly #queue = new KeyedQueue()
  readonly #waiting = new Set<string>()
  readonly #running = new Map<string, AbortController>()
  readonly #timers = new Map<string, NodeJS.Timeout>()
  readonly #failures = new Map<string, number>()
  readonly #passes = new Set<Promise<unknown>>()
  #isStarted = false

  constructor(
    private readonly rows: Reconciled,
    private readonly logger: Logger,
    private readonly attempts?: Attempts,
  ) {}

  start(): Promise<void> {
    this.#isStarted = true
    return this.wakeOpen()
  }

  /** Rows stay as they are, for the next start. */
  async stop(): Promise<void> {
    this.#isStarted = false
    for (const timer of this.#timers.values()) clearTimeout(timer)
    for (const pass of this.#running.values()) pass.abort()
    await Promise.all(this.#passes)
  }

  wake(id: string): void {
    if (!this.#isStarted || this.#waiting.has(id)) return
    this.#waiting.add(id)
    const pass = this.#queue.run(id, () => this.#pass(id)).finally(() => this.#passes.delete(pass))
    this.#passes.add(pass)
  }

  async wakeOpen(): Promise<void> {
    for (const { id } of await this.rows.open()) this.wake(id)
  }

  /** For a row that has changed under a long pass: aborts that pass's signal, and has another follow. */
  interrupt(id: string): void {
    this.#running.get(id)?.abort()
    this.wake(id)
  }

  /** Runs `change` between two passes over the row, and has a pass follow it. */
  change<Result>(id: string, change: () => Promise<Result>): Promise<Result> {
    this.attempts?.forget(this.#nameOf(id))
    return this.#queue.run(id, () => change().finally(() => this.wake(id)))
  }

  /** Resolves once no pass is running or waiting, to whether there was one. Timers are left to run. */
  async drain(): Promise<boolean> {
    const wasBusy = this.#passes.size > 0
    while (this.#passes.size > 0) await Promise.all(this.#passes)
    return wasBusy
  }

  async #pass(id: string): Promise<void> {
    this.#waiting.delete(id)
    clearTimeout(this.#timers.get(id))
    this.#timers.delete(id)
    if (!this.#isStarted) return
    const pass = new AbortController()
    this.#running.set(id, pass)
    const wait = await this.#advance(id, pass.signal)
    this.#running.delete(id)
    if (wait === 0) this.wake(id)
    else if (wait !== null) this.#wakeAt(id, Date.now() + wait)
  }

  async #advance(id: string, signal: AbortSignal): Promise<number | null> {
    const failures = this.#failures.get(id) ?? 0
    this.#failures.delete(id)
    try {
      return await this.#attempt(id, signal)
    } catch (err) {
      const isExpected = signal.aborted || hasCode(err, 'not_found', 'turn_running')
      this.logger[isExpected ? 'debug' : 'warn']({ err, id }, `could not reconcile ${this.rows.name}`)
      this.#failures.set(id, failures + 1)
      return Math.min(FIRST_RETRY_MS * 2 ** Math.max(0, failures - 5), LONGEST_WAIT_MS)
    }
  }

  #attempt(id: string, signal: AbortSignal): Promise<number | null> {
    const run = (): Promise<number | null> => this.rows.advance(id, signal)
    const end = this.rows.giveUp?.bind(this.rows, id)
    // The pass that tidies up after the row's end is counted with that end, as it could die too.
    const giveUp = end && ((reason: TenutoError) => end(reason).then(run))
    return this.attempts?.make({ name: this.#nameOf(id), run, giveUp, skip: () => REST_MS, signal }) ?? run()
  }

  #nameOf(id: string): string {
    return `${this.rows.name}: ${id}`
  }

  #wakeAt(id: string, due: number): void {
    if (!this.#isStarted) return
    const check = (): void => (Date.now() < due ? this.#wakeAt(id, due) : this.wake(id))
    this.#timers.set(id, setTimeout(check, Math.min(due - Date.now(), LONGEST_WAIT_MS)))
  }
}

/** Work that belongs to no row and comes round by the clock, first at start. */
export function periodic(name: string, everyMs: () => number, work: () => Promise<unknown>): Reconciled {
  return { name, open: async () => [{ id: name }], advance: () => work().then(everyMs) }
}
