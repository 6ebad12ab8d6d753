import { createHmac, timingSafeEqual } from 'node:crypto'
import { type ScheduleWebhook, TenutoError, WEBHOOK_PATH } from '@tenuto/contracts'
import { KeyedQueue } from '../../../base/keyed-queue.ts'
import type { Actor } from '../../../store/actor.ts'
import type { Kernel } from '../../feature.ts'
import { loadSchedule, type ScheduleRow } from '../schedule-row.ts'
import { fitsFilter } from './filter.ts'
import { enqueue, hasHeard, isFull, MOST_WAITING, newSecret, passOver } from './queue.ts'

export interface Delivery {
  scheduleId: string
  body: Buffer
  /** `sha256=` and the body's HMAC, in hex. */
  signature: string
  /** What the sender calls this kind of delivery. */
  event: string
  /** The body as a value. It is called only once the signature has been checked. */
  parse(): unknown
}

type Outcome = 'queued' | 'duplicate' | 'filtered' | 'paused'

interface Dependencies extends Pick<Kernel, 'sql' | 'config' | 'endpoint'> {
  wake(scheduleId: string): void
}

/** A schedule's incoming webhook. Its secret lets a sender start that schedule, and nothing else. */
export class IncomingWebhooks {
  readonly #deliveries = new KeyedQueue()

  constructor(private readonly deps: Dependencies) {}

  /** Whoever has the secret can put words before an agent that runs as the schedule's user. */
  async describe(id: string, by: Actor): Promise<ScheduleWebhook> {
    const { sql, config, endpoint } = this.deps
    const { name, actor } = await loadSchedule(sql, id)
    if (by.role !== 'admin' && by.id !== actor.id) {
      throw new TenutoError('forbidden', `"${name}" runs as ${actor.name}. Ask them or an admin for its secret.`)
    }
    const [row] = await this.#select(id)
    if (!row) throw new TenutoError('invalid_state', `"${name}" does not fire on a webhook.`)
    return {
      url: `${(config.public_url ?? endpoint().url).replace(/\/+$/, '')}${WEBHOOK_PATH}/${id}`,
      secret: row.secret,
    }
  }

  /** No earlier delivery can be sent again after this, so the keys of those that are done with go. */
  async rotate(id: string, by: Actor): Promise<ScheduleWebhook> {
    const { sql } = this.deps
    await this.describe(id, by)
    await this.#deliveries.run(id, () =>
      sql.batch([
        sql`update schedule_triggers set secret = ${newSecret()} where schedule_id = ${id}`,
        sql`delete from schedule_events where schedule_id = ${id} and key like 'webhook:%' and waiting is null`,
      ]),
    )
    return this.describe(id, by)
  }

  /** Resolves once the delivery is stored. Only the body is signed, so only the body can tell one from another. */
  receive(delivery: Delivery): Promise<Outcome> {
    const { sql, wake } = this.deps
    const { scheduleId: id, event } = delivery
    return this.#deliveries.run(id, async () => {
      const { status, definition, key } = await this.#verify(delivery)
      if (await hasHeard(sql, id, key)) return 'duplicate'
      const payload = { event, body: delivery.parse() }
      // GitHub sends a ping when a webhook is set up.
      if (status !== 'active' || event === 'ping' || !fitsFilter(definition.filter, payload)) {
        await passOver(sql, id, key)
        return status === 'active' ? 'filtered' : 'paused'
      }
      if (await isFull(sql, id))
        throw new TenutoError('rate_limited', `${MOST_WAITING} deliveries wait. Send it later.`)
      await enqueue(sql, id, { key, payload })
      wake(id)
      return 'queued'
    })
  }

  /** A schedule that is not there gets the same answer as a wrong signature. */
  async #verify({ scheduleId, body, signature }: Delivery): Promise<ScheduleRow & { key: string }> {
    const [row] = await this.#select(scheduleId)
    const expected = createHmac('sha256', row?.secret ?? '')
      .update(body)
      .digest()
    const given = Buffer.from(/^sha256=([0-9a-f]{64})$/i.exec(signature)?.[1] ?? '', 'hex')
    if (row && given.length > 0 && timingSafeEqual(given, expected))
      return { ...row, key: `webhook:${expected.toString('base64url')}` }
    const message = "Send `X-Hub-Signature-256: sha256=HEX`, the HMAC of the body with this schedule's secret."
    throw new TenutoError('unauthorized', message)
  }

  #select(id: string): Promise<(ScheduleRow & { secret: string })[]> {
    return this.deps.sql`select schedules.*, secret from schedules join schedule_triggers on schedule_id = id
      where id = ${id} and definition->>'on' = 'webhook'`
  }
}
