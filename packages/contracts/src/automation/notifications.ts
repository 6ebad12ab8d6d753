import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { HttpUrl } from '../text/url.ts'

/** `message` is an agent's own, through its `notify` tool. */
export const NotificationEvent = z.enum(['finished', 'failed', 'needs_you', 'message', 'budget', 'limit'])
export type NotificationEvent = z.infer<typeof NotificationEvent>

export const WebhookConfig = z.strictObject({
  url: HttpUrl.refine((url) => !/^\w+:\/\/[^/?#]*@/.test(url), 'expected no password in the URL; send it in `headers`'),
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
  read: z.boolean(),
  deliveries: z.array(Delivery),
})
export type SentNotification = z.infer<typeof SentNotification>

export const Webhook = z.object({
  name: z.string(),
  host: z.string(),
  format: z.string(),
  events: z.array(NotificationEvent),
  /** Set for a user's own, which is not in the settings. */
  user_id: Id.optional(),
})
export type Webhook = z.infer<typeof Webhook>

export const notificationRoutes = defineRoutes({
  listNotifications: {
    method: 'GET',
    path: '/api/notifications',
    needs: 'read project',
    summary: 'List your notifications with their deliveries, the latest first',
    input: PageQuery,
    output: pageOf(SentNotification),
  },
  readNotifications: {
    method: 'POST',
    path: '/api/notifications/read',
    needs: 'self',
    summary: 'Mark these of your notifications as read, or with no `ids` all',
    input: z.object({ ids: z.array(Id).max(500).optional() }),
    output: Done,
  },
  retryNotification: {
    method: 'POST',
    path: '/api/notifications/:id/retry',
    needs: 'self',
    summary: 'Send a notification again to the webhooks that did not get it',
    status: 202,
    output: Done,
  },
  listWebhooks: {
    method: 'GET',
    path: '/api/webhooks',
    needs: 'self',
    summary: 'List your webhooks, and as an admin those of the settings, without their secrets',
    input: PageQuery,
    output: pageOf(Webhook),
  },
  setWebhook: {
    method: 'POST',
    path: '/api/webhooks',
    needs: 'self',
    adminFields: ['user_id'],
    summary: "Add or replace a webhook of your own, or as an admin another user's",
    input: z.object({
      name: z
        .string()
        .max(60)
        .regex(/^[a-z0-9][\w-]*$/i, 'expected letters, digits, - and _'),
      url: WebhookConfig.shape.url.max(2000),
      format: WebhookConfig.shape.format,
      events: WebhookConfig.shape.events,
      unattended_only: WebhookConfig.shape.unattended_only,
      user_id: Id.optional(),
    }),
    output: Webhook,
  },
  removeWebhook: {
    method: 'DELETE',
    path: '/api/webhooks/:name',
    needs: 'self',
    summary: 'Remove a webhook of your own',
    output: Done,
  },
  testWebhook: {
    method: 'POST',
    path: '/api/webhooks/:name/test',
    needs: 'self',
    summary: 'Send a test message to a webhook, once',
    output: Delivery,
  },
})
