import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'

/** `message` is an agent's own, through its `notify` tool. */
export const NotificationEvent = z.enum(['finished', 'failed', 'needs_you', 'message', 'budget', 'limit'])
export type NotificationEvent = z.infer<typeof NotificationEvent>

export const WebhookConfig = z.strictObject({
  url: z
    .url({ protocol: /^https?$/, error: 'expected an http or https URL' })
    .refine((url) => !/^\w+:\/\/[^/?#]*@/.test(url), 'expected no password in the URL; send it in `headers`'),
  format: z.enum(['json', 'slack', 'ntfy']).default('json'),
  events: z.array(NotificationEvent).default(NotificationEvent.options),
  headers: z
    .record(z.string().regex(/^[\w-]+$/), z.string().regex(/^[ -~]*$/, 'expected one line of ASCII'))
    .default({}),
  /** Leaves out the turns that you sent yourself. */
  unattended_only: z.boolean().default(false),
})
export type WebhookConfig = z.infer<typeof WebhookConfig>

export const NotificationText = z.object({
  event: NotificationEvent,
  title: z.string(),
  body: z.string(),
  /** The page of the web app that it is about. */
  path: z.string(),
})
export type NotificationText = z.infer<typeof NotificationText>

export const Delivery = z.object({
  webhook: z.string(),
  status: z.enum(['pending', 'delivered', 'failed']),
  attempts: z.number(),
  error: z.string().nullable(),
})
export type Delivery = z.infer<typeof Delivery>

export const SentNotification = NotificationText.extend({
  id: Id,
  project_id: Id,
  created_at: Timestamp,
  deliveries: z.array(Delivery),
})
export type SentNotification = z.infer<typeof SentNotification>

export const notificationRoutes = defineRoutes({
  listNotifications: {
    method: 'GET',
    path: '/api/notifications',
    needs: 'read project',
    summary: 'List notifications with their deliveries, the latest first',
    input: PageQuery,
    output: pageOf(SentNotification),
  },
  retryNotification: {
    method: 'POST',
    path: '/api/notifications/:id/retry',
    needs: 'admin',
    summary: 'Send a notification again to the webhooks that did not get it',
    status: 202,
    output: Done,
  },
  listWebhooks: {
    method: 'GET',
    path: '/api/webhooks',
    needs: 'admin',
    summary: 'List the configured webhooks, without their secrets',
    input: PageQuery,
    output: pageOf(
      z.object({ name: z.string(), host: z.string(), format: z.string(), events: z.array(NotificationEvent) }),
    ),
  },
  testWebhook: {
    method: 'POST',
    path: '/api/webhooks/:name/test',
    needs: 'admin',
    summary: 'Send a test message to a webhook, once',
    output: Delivery,
  },
})
