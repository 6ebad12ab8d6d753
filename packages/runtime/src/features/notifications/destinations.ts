import {
  OWNER_ID,
  type RouteInput,
  type Routes,
  TenutoError,
  type Webhook,
  type WebhookConfig,
} from '@tenuto/contracts'
import type { Actor } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'

export const MOST_WEBHOOKS = 10
/** The daemon makes the request, from inside the network, so any other address needs an admin. */
const PUBLIC_ORIGINS = ['https://hooks.slack.com', 'https://ntfy.sh']
const OWN_KEY = /^user \w+ /

/** A webhook, and the user whose notifications it gets. Those of the settings are the first admin's. */
export interface Destination {
  /** What its deliveries are stored under. */
  key: string
  userId: string
  webhook: WebhookConfig
}

type Dependencies = Pick<Kernel, 'sql' | 'config' | 'access'>

export function nameIn(key: string): string {
  return key.replace(OWN_KEY, '')
}

export function destinations({ config, access }: Omit<Dependencies, 'sql'>): Destination[] {
  const own = [...access.roster.personal.values()].flatMap(({ id, webhooks }) =>
    Object.entries(webhooks).map(([name, webhook]) => ({ key: `user ${id} ${name}`, userId: id, webhook })),
  )
  return [...own, ...Object.entries(config.webhooks).map(([key, webhook]) => ({ key, userId: OWNER_ID, webhook }))]
}

/** Their own, and for an admin those of the settings. */
export function destinationsOf(deps: Omit<Dependencies, 'sql'>, { id, role }: Actor): Destination[] {
  return destinations(deps).filter(({ key, userId }) => (OWN_KEY.test(key) ? userId === id : role === 'admin'))
}

export function toWebhook({ key, userId, webhook: { url, format, events } }: Destination): Webhook {
  return { name: nameIn(key), host: new URL(url).host, format, events, ...(OWN_KEY.test(key) && { user_id: userId }) }
}

export async function setWebhook(
  { sql, access }: Dependencies,
  { name, user_id, ...given }: RouteInput<Routes['setWebhook']>,
  actor: Actor,
): Promise<Webhook> {
  const userId = user_id ?? actor.id
  if (userId !== actor.id) await access.check(actor, 'admin')
  if (!access.actorOf(userId)) throw new TenutoError('not_found', `There is no user "${userId}".`)
  if (!access.allows(actor, 'admin') && !PUBLIC_ORIGINS.includes(new URL(given.url).origin))
    throw new TenutoError(
      'forbidden',
      `You can add an address at ${PUBLIC_ORIGINS.join(' or ')}. Ask an admin for any other.`,
    )
  const webhook = { ...given, headers: {} }
  const saved = await sql`update users set webhooks = webhooks || ${JSON.stringify({ [name]: webhook })}::text::jsonb
    where id = ${userId} and (select count(*) from jsonb_object_keys(webhooks - ${name}::text)) < ${MOST_WEBHOOKS} returning id`
  if (saved.length === 0)
    throw new TenutoError('too_large', `A user can have ${MOST_WEBHOOKS} webhooks. Remove one first.`)
  await access.reload()
  await access.audit(actor, 'webhook.set', { name, user_id: userId, host: new URL(given.url).host })
  return toWebhook({ key: `user ${userId} ${name}`, userId, webhook })
}

export async function removeWebhook({ sql, access }: Dependencies, name: string, actor: Actor): Promise<void> {
  const removed = await sql`update users set webhooks = webhooks - ${name}::text
    where id = ${actor.id} and jsonb_exists(webhooks, ${name}) returning id`
  if (removed.length === 0) throw new TenutoError('not_found', `You have no webhook "${name}" of your own.`)
  await access.reload()
}
