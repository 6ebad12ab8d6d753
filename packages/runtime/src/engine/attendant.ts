import { hasCode, type Logger } from '@tenuto/contracts'
import { KeyedQueue } from '../base/keyed-queue.ts'
import { waitOutDatabase } from '../base/patience.ts'
import type { ChatHost } from '../store/chat-host.ts'

const RETRY_MS = 2000

interface Charge {
  /** For the log. */
  name: string
  /** The rows that are not settled: those that a task bears on, or all of them. */
  open(taskId: string | null): Promise<{ id: string }[]>
  /** Does whatever the row calls for now. Gives the milliseconds after which to look again unasked, if it must. */
  advance(id: string, stopping: AbortSignal): Promise<number | null>
}

/** Looks after rows that wait for tasks: at start, when one of their tasks ends, and when their time is up. */
export class Attendant {
  readonly #host: ChatHost
  readonly #logger: Logger
  readonly #charge: Charge
  readonly #queue = new KeyedQueue()
  readonly #queued = new Set<string>()
  readonly #timers = new Map<string, NodeJS.Timeout>()
  readonly #work = new Set<Promise<unknown>>()
  readonly #stopping = new AbortController()

  constructor({ host, logger }: { host: ChatHost; logger: Logger }, charge: Charge) {
    this.#host = host
    this.#logger = logger
    this.#charge = charge
  }

  async start(): Promise<void> {
    const stopListening = this.#host.onTaskTerminal((taskId) => this.wakeOpen(taskId))
    this.#stopping.signal.addEventListener('abort', stopListening)
    await this.wakeOpen(null)
  }

  /** Rows stay as they are, for the next start. */
  async stop(): Promise<void> {
    this.#stopping.abort()
    for (const timer of this.#timers.values()) clearTimeout(timer)
    await Promise.all(this.#work)
  }

  wake(id: string): void {
    if (this.#queued.has(id)) return
    this.#queued.add(id)
    const look = this.#queue.run(id, () => this.#look(id)).finally(() => this.#work.delete(look))
    this.#work.add(look)
  }

  async wakeOpen(taskId: string | null): Promise<void> {
    const rows = await waitOutDatabase(() => this.#charge.open(taskId), { until: this.#stopping.signal })
    for (const { id } of rows) this.wake(id)
  }

  async #look(id: string): Promise<void> {
    const { signal } = this.#stopping
    this.#queued.delete(id)
    clearTimeout(this.#timers.get(id))
    this.#timers.delete(id)
    if (signal.aborted) return
    const again = await this.#charge.advance(id, signal).catch((err: unknown) => {
      const log = hasCode(err, 'not_found', 'turn_running') || signal.aborted ? 'debug' : 'warn'
      this.#logger[log]({ err, id }, `could not attend to ${this.#charge.name}`)
      return RETRY_MS
    })
    if (again === null || signal.aborted) return
    this.#timers.set(
      id,
      setTimeout(() => this.wake(id), Math.max(1, again)),
    )
  }
}
