import { isDeepStrictEqual } from 'node:util'
import { hasCode } from '@tenuto/contracts'
import { type Boss, startBoss } from '@tenuto/db'
import { type Dispatcher, NEW_TASKS_CHANNEL } from '../../../engine/dispatcher.ts'
import type { Permissions } from '../../../engine/permissions/permissions.ts'
import { SHELL } from '../../../engine/tasks.ts'
import type { UserAnswer } from '../../../store/chat-host.ts'
import type { Core } from '../../../store/core.ts'
import { answerAgentRequests } from '../agent-requests.ts'
import { TICK_MS, WORKERS_CHANNEL } from '../protocol.ts'
import type { Holds } from './holds.ts'
import { type Offer, Presence, type WorkerIdentity } from './presence.ts'

interface Dependencies extends Pick<Core, 'database' | 'config' | 'logger' | 'pool'> {
  identity: WorkerIdentity
  dispatcher: Dispatcher
  permissions: Permissions
  holds: Holds
  /** Has the front read the workers' rows again. */
  tellFront(): Promise<void>
}

/** Keeps a worker present, and its holds in step with the database. Notifications wake it; the tick covers for them. */
export class WorkerLoop {
  readonly #presence: Presence
  #stopListening: (() => Promise<void>)[] = []
  #timer: NodeJS.Timeout | undefined
  #work: Promise<void> = Promise.resolve()
  #state: 'absent' | 'up' | 'draining' = 'absent'
  #queued = false
  /** As the front was last told. */
  #offer: Offer | null = null
  /** How many of its chats wait for a person. */
  #asking = 0

  private constructor(
    private readonly deps: Dependencies,
    private readonly boss: Boss,
  ) {
    this.#presence = new Presence(deps.database.sql, boss, deps.identity)
  }

  static async start(deps: Dependencies): Promise<WorkerLoop> {
    const loop = new WorkerLoop(deps, await startBoss(deps.database, deps.logger, { supervise: false }))
    try {
      await loop.#enter()
      await loop.#listen()
      return loop
    } catch (error) {
      await loop.stop()
      throw error
    }
  }

  /** Takes no more chats, and gives each up as soon as its turn has ended. */
  async drain(): Promise<void> {
    this.#state = 'draining'
    await this.#presence.drain().catch((err: unknown) => this.deps.logger.warn({ err }, 'could not announce the drain'))
    await this.deps.tellFront()
    this.wake()
  }

  async stop(): Promise<void> {
    this.#state = 'draining'
    clearInterval(this.#timer)
    await Promise.allSettled([this.#work, ...this.#stopListening.map((stop) => stop())])
    await Promise.allSettled([this.deps.holds.dropAll(), this.#presence.leave()])
    await this.deps.tellFront()
    await this.boss.stop()
  }

  wake(): void {
    if (this.#queued) return
    this.#queued = true
    this.#work = this.#work
      .then(() => {
        this.#queued = false
        return this.#look()
      })
      .catch((err: unknown) => this.deps.logger.warn({ err }, 'could not look after the holds'))
  }

  async #listen(): Promise<void> {
    const wake = (): void => this.wake()
    for (const channel of [WORKERS_CHANNEL, NEW_TASKS_CHANNEL]) {
      this.#stopListening.push(await this.deps.database.listen(channel, wake, wake))
    }
    const publish = (): Promise<void> => {
      wake()
      return this.#work
    }
    this.#stopListening.push(await answerAgentRequests(this.deps, this.deps.identity.name, publish))
    this.#timer = setInterval(() => this.#beat().finally(wake), TICK_MS)
  }

  /** Apart from the rest of the loop, so that slow work there cannot cost the lease. */
  async #beat(): Promise<void> {
    const { logger, holds } = this.deps
    try {
      if (this.#state === 'absent' || (await this.#presence.beat())) return
      logger.warn({}, 'the lease has lapsed; ending every agent')
      if (this.#state === 'up') this.#state = 'absent'
      await holds.dropAll()
    } catch (err) {
      logger.warn({ err }, 'could not send a heartbeat')
    }
  }

  /** Has `tell` store the offer if it has changed: with the settings, or as an agent's first run shows its models. */
  async #makeOffer(tell: (offer: Offer) => Promise<void>): Promise<void> {
    const { pool, holds, tellFront } = this.deps
    // The count of sessions is left out, as it changes all the time.
    const agents = (await pool.list())
      .filter(({ available }) => available)
      .map((agent) => ({ ...agent, warm_sessions: 0 }))
    const offer = { agents, capacity: this.#capacity() }
    if (isDeepStrictEqual(offer, this.#offer)) return
    await holds.offer(this.boss.boss, [SHELL, ...agents.map(({ name }) => name)])
    await tell(offer)
    this.#offer = offer
    await tellFront()
  }

  /** A chat that waits for a person keeps its process, and a chat taken past the cap on those could not start. */
  #capacity(): number {
    const { turns, pool } = this.deps.config
    return Math.max(0, turns.max_parallel - Math.max(0, this.#asking - pool.max_warm))
  }

  async #enter(): Promise<void> {
    this.#offer = null
    await this.#makeOffer((offer) => this.#presence.enter(offer))
    if (this.#state === 'absent') this.#state = 'up'
  }

  async #look(): Promise<void> {
    const { holds, dispatcher } = this.deps
    if (this.#state === 'absent') await this.#enter()
    await this.#passAnswers()
    if (this.#state === 'draining') await this.#passStops()
    // It may wait for a hook, which must not hold up the rest.
    void this.deps.permissions.review()
    const { busy, asking } = await holds.review({ draining: this.#state === 'draining' })
    this.#asking = asking
    if (this.#state === 'up') await holds.take(this.boss.boss, this.#capacity() - busy)
    dispatcher.wake()
    await this.#makeOffer((offer) => this.#presence.describe(offer))
  }

  /** A dispatcher that takes no more work no longer looks at the tasks itself. */
  async #passStops(): Promise<void> {
    const { database, identity, dispatcher } = this.deps
    const stopped = await database.sql<{ id: string }[]>`
      select tasks.id from chats join tasks on chat_id = chats.id
      where holder = ${identity.name} and state = 'running' and stop_requested`
    for (const { id } of stopped) await dispatcher.cancel(id)
  }

  async #passAnswers(): Promise<void> {
    const { database, identity, dispatcher, logger } = this.deps
    const answered = await database.sql<{ id: string; answer: UserAnswer }[]>`
      select permission_requests.id, answer from chats join permission_requests on chat_id = chats.id
      where holder = ${identity.name} and resolved_at is null and answer is not null`
    for (const { id, answer } of answered) {
      await dispatcher.answer(id, answer).catch((err: unknown) => {
        if (!hasCode(err, 'already_answered')) logger.warn({ err }, 'could not pass on an answer')
      })
    }
  }
}
