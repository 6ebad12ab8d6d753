import { EventEmitter, once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Adapter, ChannelError, type Incoming, type Json, openAdapter, type Place } from '@tenuto/channels'
import {
  type Channel,
  type ChannelConfig,
  type Logger,
  MINUTE_MS,
  secretVariables,
  shorten,
  within,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { newId } from '../../../base/ids.ts'
import { Pace } from './pace.ts'
import type { Secrets } from './secrets.ts'
import { signInOf } from './sign-in.ts'

const FIRST_PAUSE_MS = 1000
const LONGEST_PAUSE_MS = 30_000
/** A platform may ban a bot that keeps trying a bad token. */
const UNAUTHORIZED_PAUSE_MS = 5 * MINUTE_MS
const USUAL_RETRY_AFTER_MS = 5000
const STOP_MS = 2000

export interface BotDependencies {
  home: string
  sql: Sql
  logger: Logger
  secrets: Secrets
  receive(bot: Bot, incoming: Incoming): Promise<void>
  onConnected(): Promise<unknown>
}

/** One channel of the settings, kept connected until it is stopped. */
export class Bot {
  /** Its row in `channels`. Empty until that has been read, which comes before any connection. */
  id = ''
  status: Pick<Channel, 'state' | 'bot' | 'last_error' | 'sign_in_url'> = {
    state: 'connecting',
    bot: null,
    last_error: null,
    sign_in_url: null,
  }
  readonly pace: Pace
  readonly #stop = new AbortController()
  readonly #events = new EventEmitter<{ connected: [] }>()
  readonly #running: Promise<void>
  #adapter: Adapter | null = null
  #state: Json = null
  /** A database that stores one message at a time keeps their order. */
  #receiving: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly deps: BotDependencies,
    readonly name: string,
    readonly config: ChannelConfig,
  ) {
    this.pace = new Pace(config.send_interval)
    this.#running = this.#keepConnected()
  }

  /** Null while nothing can be sent. */
  get adapter(): Adapter | null {
    return this.status.state === 'connected' ? this.#adapter : null
  }

  get canEdit(): boolean {
    return Boolean(this.#adapter?.edit)
  }

  get stopped(): AbortSignal {
    return this.#stop.signal
  }

  stop(): Promise<void> {
    this.#stop.abort()
    return within(STOP_MS, this.#running, () => {})
  }

  /** Rejects if it is stopped first. */
  async untilConnected(): Promise<void> {
    if (!this.adapter) await once(this.#events, 'connected', { signal: this.stopped })
  }

  /** Makes one call to a place, in its turn. It throws a `ChannelError` that holds no secret, or for the signal. */
  async call<Result>(place: Place, signal: AbortSignal, send: (adapter: Adapter) => Promise<Result>): Promise<Result> {
    const { adapter } = this
    if (!adapter) throw new ChannelError('unavailable', `${this.name} is not connected.`)
    await this.pace.take(place, adapter.limits.pace, signal)
    return send(adapter).catch((thrown: unknown) => {
      const error = this.report(thrown)
      if (error.failure === 'rate_limited') this.pace.hold(error.retryAfterMs ?? USUAL_RETRY_AFTER_MS)
      throw error
    })
  }

  /** Records a failure of its adapter, and gives it without any secret. */
  report(error: unknown): ChannelError {
    const message = shorten(this.deps.secrets.describe(error), 1000)
    const { failure = 'unavailable', retryAfterMs = undefined } = error instanceof ChannelError ? error : {}
    if (message !== this.status.last_error?.message)
      this.deps.logger.warn({ channel: this.name, failure, error: message }, 'a channel failed')
    this.status.last_error = { message, at: new Date().toISOString() }
    return new ChannelError(failure, message, retryAfterMs)
  }

  async #keepConnected(): Promise<void> {
    const { signal } = this.#stop
    for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const began = performance.now()
      const thrown = await this.#connect().then(
        () => new Error('The connection has ended.'),
        (error: unknown) => error,
      )
      if (signal.aborted) return
      const { failure, retryAfterMs = 0 } = this.report(thrown)
      this.status = { ...this.status, state: 'failing', sign_in_url: null }
      if (performance.now() - began > LONGEST_PAUSE_MS) pause = FIRST_PAUSE_MS
      const ms = failure === 'unauthorized' ? UNAUTHORIZED_PAUSE_MS : Math.max(pause, retryAfterMs)
      await sleep(ms, null, { signal }).catch(() => {})
    }
  }

  async #connect(): Promise<void> {
    const { home, secrets, logger, onConnected } = this.deps
    if (!this.id) await this.#readRow()
    for (const variable of secretVariables(this.config)) secrets.get(variable)
    this.#adapter = await openAdapter(this.config.platform, {
      config: this.config,
      secret: (variable) => secrets.get(variable),
      conceal: (secret) => secrets.conceal(secret),
      state: { read: () => this.#state, write: (value) => this.#keep(value) },
      signIn: signInOf(home, this.id),
    })
    if (this.stopped.aborted) return
    await this.#adapter.run({
      signal: this.stopped,
      receive: (incoming) => this.#receive(incoming),
      connected: ({ name }) => {
        this.status = { ...this.status, state: 'connected', bot: name, sign_in_url: null }
        this.#events.emit('connected')
        onConnected().catch((err: unknown) => logger.warn({ err }, 'could not look for what a channel has to send'))
      },
      needsSignIn: (address) => {
        this.status = { ...this.status, state: 'needs_sign_in', sign_in_url: address }
      },
    })
  }

  #receive(incoming: Incoming): Promise<void> {
    const stored = this.#receiving.then(() => this.deps.receive(this, incoming))
    this.#receiving = stored.catch(() => {})
    return stored
  }

  async #readRow(): Promise<void> {
    const [row] = await this.deps.sql<[{ id: string; state: Json }]>`
      insert into channels (id, name, network) values (${newId()}, ${this.name}, ${networkOf(this.config)})
      on conflict (name, network) do update set name = excluded.name returning id, state`
    this.id = row.id
    this.#state = row.state
  }

  async #keep(state: Json): Promise<void> {
    await this.deps.sql`update channels set state = ${JSON.stringify(state)}::text::json where id = ${this.id}`
    this.#state = state
  }
}

/** Within it, an id means one person. */
function networkOf(config: ChannelConfig): string {
  if (config.platform === 'irc') return `irc ${config.server.toLowerCase()}`
  return 'app_id' in config ? `${config.platform} ${config.app_id}` : config.platform
}
