import {
  awakeTimeout,
  type Delivery,
  messageOf,
  type NotificationEvent,
  type NotificationText,
  TenutoError,
  type WebhookConfig,
} from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import type { Actor } from '../../store/actor.ts'
import type { Kernel, Registry } from '../feature.ts'
import { destinations, destinationsOf, nameIn } from './destinations.ts'

const TIMEOUT_MS = 10_000
const TRY_AGAIN = [408, 425, 429]
/** The pause after each failed attempt. */
const PAUSES_MS = [2000, 10_000, 60_000, 300_000, 1_800_000, 7_200_000]
const LONGEST_PAUSE_MS = 7_200_000

interface Dependencies extends Pick<Kernel, 'sql' | 'config' | 'access'> {
  endpoint(): { url: string }
}

type Pending = NotificationText & { id: string; project_id: string; created_at: Date; attempts: number; next_at: Date }

/** Delivers notifications at least once. Each webhook is reconciled by itself, so one that is down delays no other. */
export class Webhooks {
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: 'a webhook',
      open: () => deps.sql`select distinct webhook as id from deliveries where status = 'pending'`,
      advance: (name, stopped) => this.#deliverNext(name, stopped),
    })
  }

  get hasAny(): boolean {
    return destinations(this.deps).length > 0
  }

  wanting(userId: string, event: NotificationEvent, unattended = true): string[] {
    return destinations(this.deps)
      .filter((each) => each.userId === userId)
      .filter(({ webhook }) => webhook.events.includes(event) && (unattended || !webhook.unattended_only))
      .map(({ key }) => key)
  }

  sendPending(): Promise<void> {
    return this.#reconciler.wakeOpen()
  }

  async retry(id: string, actor: Actor): Promise<void> {
    const { sql } = this.deps
    found(await sql`select id from notifications where id = ${id} and user_id = ${actor.id}`, 'notification', id)
    const reopened = await sql`update deliveries set status = 'pending', attempts = 0, next_at = now()
      where notification_id = ${id} and status <> 'delivered' and webhook = any(${destinations(this.deps).map(({ key }) => key)}::text[])
      returning webhook`
    if (reopened.length === 0) throw new TenutoError('invalid_state', 'No configured webhook is waiting for it.')
    await this.sendPending()
  }

  async test(name: string, actor: Actor): Promise<Delivery> {
    const text = { event: 'message', title: 'A test from Tenuto', body: `The webhook "${name}" works.` } as const
    const about = {
      id: newId(),
      project_id: null,
      url: this.#link('/notifications'),
      created_at: new Date().toISOString(),
    }
    const webhook = destinationsOf(this.deps, actor).find(({ key }) => nameIn(key) === name)?.webhook
    if (!webhook)
      throw new TenutoError(
        'not_found',
        `There is no [webhooks.${name}] in config.toml, nor one of your own. Add it first.`,
      )
    const failure = await post(webhook, { ...about, ...text })
    return { webhook: name, status: failure ? 'failed' : 'delivered', attempts: 1, error: failure?.error ?? null }
  }

  async #deliverNext(name: string, stopped: AbortSignal): Promise<number | null> {
    const { sql, access } = this.deps
    const destination = destinations(this.deps).find(({ key }) => key === name)
    const user = destination && access.actorOf(destination.userId)
    if (!destination || !user) {
      const error = nameIn(name) === name ? 'It is no longer in config.toml' : 'It has been removed'
      await sql`update deliveries set status = 'failed', error = ${error} where status = 'pending' and webhook = ${name}`
      return null
    }
    const { webhook } = destination
    const [pending] = await sql<Pending[]>`
      select id, event, title, body, path, project_id, created_at, attempts, next_at
      from deliveries join notifications on id = notification_id
      where webhook = ${name} and status = 'pending' order by next_at, place limit 1`
    if (!pending) return null
    const { path, created_at, attempts, next_at, ...text } = pending
    if (next_at.getTime() > Date.now()) return next_at.getTime() - Date.now()
    if (!access.sees(user, text.project_id)) {
      await sql`delete from deliveries where notification_id = ${pending.id} and webhook = ${name}`
      return 0
    }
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
    const { config, endpoint } = this.deps
    return (config.public_url ?? endpoint().url).replace(/\/+$/, '') + path
  }
}

interface Letter extends Omit<NotificationText, 'path'> {
  /** The same on every attempt, so that a receiver can drop a repeat. */
  id: string
  project_id: string | null
  url: string
  created_at: string
}

interface PostFailure {
  error: string
  /** The least wait before another attempt; null if none would help. */
  waitMs: number | null
}

/** One attempt. Null if it was taken. The address is a secret, so no error quotes it, and no redirect is followed. */
async function post(webhook: WebhookConfig, letter: Letter, stopped?: AbortSignal): Promise<PostFailure | null> {
  const { url, type, body } = shape(webhook, letter)
  const headers = new Headers({ 'content-type': type, 'idempotency-key': letter.id })
  for (const [name, value] of Object.entries(webhook.headers)) headers.set(name, value)
  const timeout = awakeTimeout(TIMEOUT_MS)
  try {
    const signal = stopped ? AbortSignal.any([stopped, timeout]) : timeout
    const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'manual' })
    await response.body?.cancel()
    if (response.ok) return null
    const mayPass = response.status >= 500 || TRY_AGAIN.includes(response.status)
    const asked = 1000 * (Number(response.headers.get('retry-after')) || 0)
    return { error: `It answered ${response.status} ${response.statusText}`.trim(), waitMs: mayPass ? asked : null }
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException
    const why = timeout.aborted ? `no answer in ${TIMEOUT_MS / 1000} s` : (code ?? message ?? messageOf(error))
    return { error: `It could not be reached: ${why}`, waitMs: 0 }
  }
}

function shape({ url, format }: WebhookConfig, letter: Letter): { url: string | URL; type: string; body: string } {
  const { event, title, body } = letter
  if (format === 'json') return { url, type: 'application/json', body: JSON.stringify(letter) }
  if (format === 'slack') {
    const text = `<${letter.url}|${forSlack(title)}>\n${forSlack(body)}`
    return { url, type: 'application/json', body: JSON.stringify({ text, unfurl_links: false, unfurl_media: false }) }
  }
  // In the query, where a title may hold any character, as it may not in a header.
  const topic = new URL(url)
  const priority = event === 'finished' || event === 'message' ? 'default' : 'high'
  for (const [name, value] of Object.entries({ title, click: letter.url, priority }))
    topic.searchParams.set(name, value)
  return { url: topic, type: 'text/plain; charset=utf-8', body: body || title }
}

/** Keeps an agent's `<!channel>` from being a mention. */
function forSlack(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
}
