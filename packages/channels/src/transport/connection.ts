import { AwakeTimer, MINUTE_MS } from '@tenuto/contracts'
import type { Link } from '../adapter.ts'
import { ChannelError } from '../errors.ts'

const CONNECT_MS = MINUTE_MS
/** Platforms close sockets as a matter of routine. The end of one that lasted this long is no failure. */
const STEADY_MS = MINUTE_MS

/** The life of one socket, and the work that its events bring, in their order. */
export class Connection {
  /** Resolves at its end: to the error, or to null if there was none. */
  readonly ended: Promise<unknown>
  readonly #end = new AbortController()
  readonly #deadline = new AwakeTimer(CONNECT_MS, () =>
    this.lose('The platform did not let the bot in within a minute.'),
  )
  #work: Promise<void> = Promise.resolve()

  constructor(private readonly link: Link) {
    this.ended = new Promise((resolve) => this.onEnd(() => resolve(this.signal.reason)))
    this.onEnd(() => this.#deadline.clear())
    link.signal.addEventListener('abort', () => this.end(), { signal: this.signal })
  }

  get signal(): AbortSignal {
    return this.#end.signal
  }

  /** Without an error, the next connection follows at once. Only the first call counts. */
  end(error: unknown = null): void {
    this.#end.abort(error)
  }

  lose(message: string): void {
    this.end(new ChannelError('unavailable', message))
  }

  onEnd(close: () => void): void {
    if (this.signal.aborted) close()
    else this.signal.addEventListener('abort', close)
  }

  /** The platform has let the bot in. It counts as connected once `catchUp` is done. */
  ready(name: string, catchUp?: () => Promise<void>): void {
    this.#deadline.clear()
    this.enqueue(async () => {
      await catchUp?.()
      if (!this.signal.aborted) this.link.connected({ name })
    })
  }

  /** A step that fails ends the connection, and no later one runs, so nothing is confirmed past a lost message. */
  enqueue(step: () => Promise<unknown>): Promise<void> {
    this.#work = this.#work.then(async () => {
      this.link.signal.throwIfAborted()
      await step()
    })
    this.#work.catch((error: unknown) => this.end(error))
    return this.#work
  }

  drained(): Promise<void> {
    return this.#work.catch(() => {})
  }
}

/** Opens one connection after another, until the link's signal aborts or one fails. */
export async function keepConnected(link: Link, open: (connection: Connection) => Promise<void>): Promise<void> {
  while (!link.signal.aborted) {
    const began = performance.now()
    const connection = new Connection(link)
    open(connection).catch((error: unknown) => connection.end(error))
    const error = await connection.ended
    const isRoutine = performance.now() - began > CONNECT_MS + STEADY_MS
    await connection.drained()
    if (error !== null && !isRoutine && !link.signal.aborted) throw error
  }
}
