import {
  type Config,
  type Delivery,
  type NotificationEvent,
  type NotificationText,
  TenutoError,
  type WebhookConfig,
} from '@tenuto/contracts'
import type { Jobs, Queue, Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { post } from './post.ts'

/** The pause after each failed attempt. */
const PAUSES_MS = [2000, 10_000, 60_000, 300_000, 1_800_000, 7_200_000]
const LONGEST_PAUSE_MS = 7_200_000

interface Dependencies {
  sql: Sql
  config: Config
  jobs: Jobs
  endpoint(): { url: string }
}

type Pending = NotificationText & { project_id: string; created_at: Date; attempts: number }

/** Delivers notifications at least once. Each webhook has a queue of its own, so one that is down delays no other. */
export class Webhooks {
  readonly #deps: Dependencies
  readonly #hooks = new Map<string, { webhook: WebhookConfig; queue: Queue<{ id: string }> }>()

  constructor(deps: Dependencies) {
    this.#deps = deps
    for (const [name, webhook] of Object.entries(deps.config.webhooks)) {
      const run = ({ id }: { id: string }, stopped: AbortSignal): Promise<void> => this.#deliver(name, id, stopped)
      this.#hooks.set(name, { webhook, queue: deps.jobs.define({ name: `webhook-${name}`, retries: 5, run }) })
    }
  }

  list(): { name: string; host: string; format: string; events: NotificationEvent[] }[] {
    return [...this.#hooks].map(([name, { webhook }]) => {
      return { name, host: new URL(webhook.url).host, format: webhook.format, events: webhook.events }
    })
  }

  wanting(event: NotificationEvent, unattended = true): string[] {
    return [...this.#hooks]
      .filter(([, { webhook }]) => webhook.events.includes(event) && (unattended || !webhook.unattended_only))
      .map(([name]) => name)
  }

  /** Notes when each was first configured, so that a new one is not told of the past, and resumes deliveries. */
  async reconcile(): Promise<void> {
    const { sql } = this.#deps
    const names = [...this.#hooks.keys()]
    await sql.batch([
      sql`delete from webhooks where name <> all(${names}::text[])`,
      sql`insert into webhooks (name) select unnest(${names}::text[]) on conflict do nothing`,
      sql`update deliveries set status = 'failed', error = 'It is no longer in config.toml'
        where status = 'pending' and webhook <> all(${names}::text[])`,
    ])
    if (names.length > 0) await this.sendPending(sql`true`)
  }

  async sendPending(which: Statement): Promise<void> {
    const pending = await this.#deps.sql<{ notification_id: string; webhook: string; next_at: Date }[]>`
      select notification_id, webhook, next_at from deliveries where status = 'pending' and ${which} order by next_at`
    for (const { notification_id: id, webhook, next_at } of pending) {
      await this.#hooks.get(webhook)?.queue.send(id, { id }, next_at)
    }
  }

  async retry(id: string): Promise<void> {
    const { sql } = this.#deps
    found(await sql`select id from notifications where id = ${id}`, 'notification', id)
    const reopened = await sql`update deliveries set status = 'pending', attempts = 0, next_at = now()
      where notification_id = ${id} and status <> 'delivered' and webhook = any(${[...this.#hooks.keys()]}::text[])
      returning webhook`
    if (reopened.length === 0) throw new TenutoError('invalid_state', 'No configured webhook is waiting for it.')
    await this.sendPending(sql`notification_id = ${id}`)
  }

  async test(name: string): Promise<Delivery> {
    const text = { event: 'message', title: 'A test from Tenuto', body: `The webhook "${name}" works.` } as const
    const about = {
      id: newId(),
      project_id: null,
      url: this.#link('/notifications'),
      created_at: new Date().toISOString(),
    }
    const failure = await post(this.#named(name), { ...about, ...text })
    return { webhook: name, status: failure ? 'failed' : 'delivered', attempts: 1, error: failure?.error ?? null }
  }

  async #deliver(name: string, id: string, stopped: AbortSignal): Promise<void> {
    const { sql } = this.#deps
    const delivery = (): Statement => sql`notification_id = ${id} and webhook = ${name}`
    const [pending] = await sql<Pending[]>`
      select event, title, body, path, project_id, created_at, attempts
      from deliveries join notifications on id = notification_id where ${delivery()} and status = 'pending'`
    if (!pending) return
    const { path, created_at, attempts, ...text } = pending
    const letter = { id, ...text, url: this.#link(path), created_at: created_at.toISOString() }
    const failure = await post(this.#named(name), letter, stopped)
    if (failure && stopped.aborted) return
    const pause = PAUSES_MS[attempts]
    const wait =
      pause && failure && failure.waitMs !== null ? Math.min(Math.max(pause, failure.waitMs), LONGEST_PAUSE_MS) : 0
    await sql`update deliveries set attempts = attempts + 1, error = ${failure?.error ?? null},
        status = ${wait ? 'pending' : failure ? 'failed' : 'delivered'}, next_at = ${new Date(Date.now() + wait)}::timestamptz
      where ${delivery()}`
    if (wait) await this.sendPending(delivery())
  }

  #named(name: string): WebhookConfig {
    const hook = this.#hooks.get(name)
    if (!hook) throw new TenutoError('not_found', `There is no [webhooks.${name}] in config.toml. Add it, and restart.`)
    return hook.webhook
  }

  /** It never holds the token. */
  #link(path: string): string {
    const { config, endpoint } = this.#deps
    return (config.public_url ?? endpoint().url).replace(/\/+$/, '') + path
  }
}
