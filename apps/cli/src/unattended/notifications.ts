import { type Delivery, type NotificationEvent, TenutoError, type WebhookConfig } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { userIdOf } from '../team/find.ts'
import { report, success } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { ago, dotted, shortId } from '../terminal/words.ts'

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.listNotifications({ limit: 50 }), ({ items }) => {
    const rows = items.map(({ id, created_at, deliveries, title, body, read }) => [
      shortId(id),
      dotted(ago(created_at), !read && 'new'),
      dotted(...deliveries.map(describe)),
      dotted(title, body),
    ])
    return rows.length > 0
      ? table(rows, { head: ['ID', 'WHEN', 'WEBHOOKS', 'WHAT'], elastic: 3 })
      : 'No notifications yet.'
  })
}

export async function read(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.readNotifications({}), () => success('All are read.'))
}

export async function webhooks(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.listWebhooks({ limit: 500 }), ({ items }) => {
    const rows = items.map(({ name, format, host, events }) => [name, format, host, events.join(', ')])
    return rows.length > 0
      ? table(rows, { head: ['NAME', 'FORMAT', 'HOST', 'EVENTS'], elastic: 3 })
      : 'You have no webhook.'
  })
}

export async function add(
  invocation: Invocation,
  name: string,
  url: string,
  options: { format?: WebhookConfig['format']; event?: NotificationEvent[]; unattendedOnly?: boolean; user?: string },
): Promise<void> {
  const { api } = await connect(invocation)
  const { format, event: events, unattendedOnly: unattended_only, user } = options
  const webhook = await api.setWebhook({
    name,
    url,
    format,
    events,
    unattended_only,
    user_id: await userIdOf(api, user),
  })
  report(invocation, webhook, ({ host }) => success(`Notifications now also go to ${host}.`))
}

export async function remove(invocation: Invocation, name: string): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.removeWebhook({ name }), () => success('Removed.'))
}

export async function test(invocation: Invocation, webhook: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const names = webhook ? [webhook] : (await api.listWebhooks({ limit: 500 })).items.map(({ name }) => name)
  if (names.length === 0) throw new TenutoError('not_found', 'There is no webhook. Add [webhooks.NAME] to config.toml.')
  const items = await Promise.all(names.map((name) => api.testWebhook({ name })))
  if (items.some(({ error }) => error)) process.exitCode = 1
  report(invocation, { items }, (shown) => shown.items.map(describe).join('\n'))
}

export async function retry(invocation: Invocation, typed: string): Promise<void> {
  const { api } = await connect(invocation)
  const all = await everyItem((page) => api.listNotifications(page))
  const { id } = byPrefix(all, typed, 'notification', 'tenuto notifications')
  report(invocation, await api.retryNotification({ id }), () => success('It is being sent again.'))
}

function describe({ webhook, status, error }: Delivery): string {
  return `${webhook}: ${status}${error ? ` (${error})` : ''}`
}
