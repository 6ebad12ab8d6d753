import { once } from 'node:events'
import net from 'node:net'
import { hasCode, type Logger, type TenutoError, within } from '@tenuto/contracts'
import type postgres from 'postgres'
import { unavailable } from '../errors.ts'
import type { PoolOptions, Sql } from '../pool.ts'

const ASK_EVERY_MS = 2000
/** A server that leaves `select 1` unanswered for this long is frozen or out of reach. */
const SILENCE_MS = 8000
const RECONNECT_MS = 5000
const RETRY_MS = 250
/** How long a caller waits to hear whether the server is there. */
const CHECK_MS = 2500

/** What must hold on the watchdog's own session for any other connection to be open. */
export interface Claim {
  /** Throws `daemon_running` if it can never hold again. */
  take(session: Sql): Promise<void>
  release(session: Sql): Promise<void>
}

/**
 * Watches a server over a session of its own, which no slow query holds up. When that session ends or falls silent,
 * every connection is cut, so that nothing waits for ever; and none is opened until there is a new session.
 */
export class Watchdog {
  /** Resolves if the claim is lost for good. */
  readonly claimLost: Promise<TenutoError>
  readonly #sockets = new Set<net.Socket>()
  #loseClaim: (reason: TenutoError) => void = () => {}
  /** Null while the server is away. */
  #session: Sql | null = null
  /** Resolves when there is a session again. */
  #back: Promise<void> = Promise.resolve()
  #onBack = (): void => {}
  #asking: Promise<void> | null = null
  #timer: NodeJS.Timeout | undefined
  #ended: TenutoError | null = null

  constructor(
    private readonly open: (options: PoolOptions) => Sql,
    private readonly logger: Logger,
    private readonly claim?: Claim,
  ) {
    this.claimLost = new Promise((resolve) => {
      this.#loseClaim = resolve
    })
  }

  async start(limitMs: number): Promise<void> {
    await this.#connect(limitMs)
    this.#askIn(ASK_EVERY_MS)
  }

  /** Rejects with `database_unavailable` unless the server answers now. */
  readonly check = (): Promise<void> => within(CHECK_MS, this.#ask(), silent)

  get isConnected(): boolean {
    return this.#session !== null
  }

  /** For the driver. It waits briefly for a server that is away, so that a quick restart fails no request. */
  readonly socket: NonNullable<PoolOptions['socket']> = async (...target) => {
    if (!this.#session) await within(CHECK_MS, this.#back, silent)
    return this.#session ? this.#dial(...target) : silent()
  }

  async stop(): Promise<void> {
    const session = this.#session
    this.#ended = unavailable('It was closed.')
    clearTimeout(this.#timer)
    if (session) {
      const leaving = Promise.resolve(this.claim?.release(session)).then(() => session.end())
      await within(CHECK_MS, leaving, silent).catch((err: unknown) => this.logger.warn({ err }, 'no clean goodbye'))
    }
    this.#cutOff()
  }

  #ask(): Promise<void> {
    if (this.#ended) return Promise.reject(unavailable(this.#ended))
    this.#asking ??= this.#askOnce().finally(() => {
      this.#asking = null
      this.#askIn(this.#session ? ASK_EVERY_MS : RETRY_MS)
    })
    return this.#asking
  }

  async #askOnce(): Promise<void> {
    const session = this.#session
    try {
      if (session) return void (await within(SILENCE_MS, session`select 1`, silent))
      await this.#connect(RECONNECT_MS)
      this.logger.info({}, 'the database answers again')
    } catch (err) {
      this.#lose(session, err)
      if (hasCode(err, 'daemon_running')) {
        this.#ended = err
        this.#loseClaim(err)
      }
      throw unavailable(err)
    }
  }

  #askIn(ms: number): void {
    clearTimeout(this.#timer)
    // A failure has been logged, and leads to the next try.
    if (!this.#ended) this.#timer = setTimeout(() => this.#ask().catch(() => {}), ms).unref()
  }

  /** Each session is a pool of its own, so that the driver cannot replace its connection unnoticed. */
  async #connect(limitMs: number): Promise<void> {
    let isClosed = false
    const onclose = (_: number, error: Error): void => {
      isClosed = true
      this.#lose(session, error)
    }
    const socket: Watchdog['socket'] = (...target) => this.#dial(...target)
    const session: Sql = this.open({ max: 1, max_lifetime: null, idle_timeout: 0, socket, onclose })
    try {
      await within<unknown>(limitMs, this.claim?.take(session) ?? session`select 1`, silent)
      if (isClosed || this.#ended) silent()
      this.#session = session
      this.#onBack()
    } catch (error) {
      void session.end({ timeout: 0 })
      this.#cutOff()
      throw error
    }
  }

  #lose(session: Sql | null, err: unknown): void {
    if (!session || session !== this.#session || this.#ended) return
    this.logger.warn({ err }, 'lost the database')
    this.#back = new Promise((resolve) => {
      this.#onBack = resolve
    })
    this.#cutOff()
    this.#askIn(0)
  }

  #cutOff(): void {
    void this.#session?.end({ timeout: 0 })
    this.#session = null
    for (const socket of this.#sockets) socket.destroy(socket.connecting ? unavailable('No answer.') : undefined)
  }

  async #dial({ path }: postgres.ParsedOptions, host: string, port: number): Promise<postgres.SocketLike> {
    const socket = path ? net.connect(path) : net.connect({ host, port, noDelay: true })
    this.#sockets.add(socket)
    // The driver adds its listeners a moment later; until then an error must not end the process.
    socket.on('error', () => socket.destroy()).once('close', () => this.#sockets.delete(socket))
    await once(socket, 'connect')
    // The driver's own type for a socket fits only the newest types of Node.
    return socket as unknown as postgres.SocketLike
  }
}

function silent(): never {
  throw unavailable('No answer.')
}
