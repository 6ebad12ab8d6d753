import { type Delivery, type NotificationEvent, type NotificationText, TenutoError } from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import type { Kernel, Registry } from '../feature.ts'
import { post } from './post.ts'

/** The pause after each failed attempt. */
const PAUSES_MS = [2000, 10_000, 60_000, 300_000, 1_800_000, 7_200_000]
const LONGEST_PAUSE_MS = 7_200_000

interface Dependencies extends Pick<Kernel, 'sql' | 'config'> {
  endpoint(): { url: string }
}

type Pending = NotificationText & { id: string; project_id: string; created_at: Date; attempts: number; next_at: Date }

/** Delivers notifications at least once. Each webhook is reconciled by itself, so one that is down delays no other. */
export class Webhooks {
  readonly #deps: Dependencies
  readonly #reconciler: Reconciler

  constructor(deps: Dependencies, register: Registry) {
    this.#deps = deps
    this.#reconciler = register.reconciler({
      name: 'a webhook',
      open: () => deps.sql`select distinct webhook as id from deliveries where status = 'pending'`,
      advance: (name, stopped) => this.#deliverNext(name, stopped),
    })
  }

  list(): { name: string; host: string; format: string; events: NotificationEvent[] }[] {
    return Object.entries(this.#deps.config.webhooks).map(([name, { url, format, events }]) => {
      return { name, host: new URL(url).host, format, events }
    })
  }

  wanting(event: NotificationEvent, unattended = true): string[] {
    return Object.entries(this.#deps.config.webhooks)
      .filter(([, webhook]) => webhook.events.includes(event) && (unattended || !webhook.unattended_only))
      .map(([name]) => name)
  }

  sendPending(): Promise<void> {
    return this.#reconciler.wakeOpen()
  }

  async retry(id: string): Promise<void> {
    const { sql } = this.#deps
    found(await sql`select id from notifications where id = ${id}`, 'notification', id)
    const reopened = await sql`update deliveries set status = 'pending', attempts = 0, next_at = now()
      where notification_id = ${id} and status <> 'delivered' and webhook = any(${this.list().map(({ name }) => name)}::text[])
      returning webhook`
    if (reopened.length === 0) throw new TenutoError('invalid_state', 'No configured webhook is waiting for it.')
    await this.sendPending()
  }

  async test(name: string): Promise<Delivery> {
    const text = { event: 'message', title: 'A test from Tenuto', body: `The webhook "${name}" works.` } as const
    const about = {
      id: newId(),
      project_id: null,
      url: this.#link('/notifications'),
      created_at: new Date().toISOString(),
    }
    const webhook = new Map(Object.entries(this.#deps.config.webhooks)).get(name)
    if (!webhook) throw new TenutoError('not_found', `There is no [webhooks.${name}] in config.toml. Add it first.`)
    const failure = await post(webhook, { ...about, ...text })
    return { webhook: name, status: failure ? 'failed' : 'delivered', attempts: 1, error: failure?.error ?? null }
  }

  async #deliverNext(name: string, stopped: AbortSignal): Promise<number | null> {
    const { sql, config } = this.#deps
    const webhook = config.webhooks[name]
    if (!webhook) {
      await sql`update deliveries set status = 'failed', error = 'It is no longer in config.toml'
        where status = 'pending' and webhook = ${name}`
      return null
    }
    const [pending] = await sql<Pending[]>`
      select id, event, title, body, path, project_id, created_at, attempts, next_at
      from deliveries join notifications on id = notification_id
      where webhook = ${name} and status = 'pending' order by next_at, place limit 1`
    if (!pending) return null
    const { path, created_at, attempts, next_at, ...text } = pending
    if (next_at.getTime() > Date.now()) return next_at.getTime() - Date.now()
    const failure = await post(
      webhook,
      { ...text, url: this.#link(path), created_at: created_at.toISOString() },
      stopped,
    )
    if (failure && stopped.aborted) return null
    const pause = PAUSES_MS[attempts]
    const wait =
      pause && failure && failure.waitMs !== null ? Math.min(Math.max(pause, failure.waitMs), LONGEST_PAUSE_MS) : 0
    await sql`update deliveries set attempts = attempts + 1, error = ${failure?.error ?? null},
        status = ${wait ? 'pending' : failure ? 'failed' : 'delivered'}, next_at = ${new Date(Date.now() + wait)}::timestamptz
      where notification_id = ${pending.id} and webhook = ${name}`
    return 0
  }

  /** It never holds the token. */
  #link(path: string): string {
    const { config, endpoint } = this.#deps
    return (config.public_url ?? endpoint().url).replace(/\/+$/, '') + path
  }
}
