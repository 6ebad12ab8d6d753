import { done, type NotificationText, notificationRoutes, OWNER_ID } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { destinationsOf, removeWebhook, setWebhook, toWebhook } from './destinations.ts'
import { notifyOfEvents } from './from-events.ts'
import { Notifications } from './notifications.ts'
import { addNotifyTool } from './tool.ts'
import { Webhooks } from './webhooks.ts'

/** Tells the user, in the browser and through webhooks, of what ended or waits for them. */
export const notificationsFeature: Feature<Notifications> = {
  create(kernel, register) {
    const { sql, projectFrames } = kernel
    const webhooks = new Webhooks(kernel, register)
    const notifications = new Notifications({ ...kernel, webhooks })
    addNotifyTool(kernel.tools, sql, notifications)
    notifyOfEvents({ ...kernel, notifications }, register)
    register.on('notification.raised', async ({ id, toBrowser }, { project_id }) => {
      await webhooks.sendPending()
      const [row] = await sql<(NotificationText & { user_id: string })[]>`
        select event, title, body, path, user_id from notifications where id = ${id}`
      if (!row || !toBrowser) return
      const { user_id, ...text } = row
      projectFrames.publish(project_id, { ...text, type: 'notification', ...(user_id !== OWNER_ID && { user_id }) })
    })
    register.on('user.removed', ({ id }) => sql`delete from notifications where user_id = ${id}`)
    register.routes(notificationRoutes, {
      listNotifications: (query, { actor, projects }) => notifications.list({ ...query, projects, userId: actor.id }),
      readNotifications: ({ ids }, { actor }) => notifications.markRead(actor.id, ids).then(() => done),
      retryNotification: ({ id }, { actor }) => webhooks.retry(id, actor).then(() => done),
      listWebhooks: (query, { actor }) => slicePage(destinationsOf(kernel, actor).map(toWebhook), query),
      setWebhook: (webhook, { actor }) => setWebhook(kernel, webhook, actor),
      removeWebhook: ({ name }, { actor }) => removeWebhook(kernel, name, actor).then(() => done),
      testWebhook: ({ name }, { actor }) => webhooks.test(name, actor),
    })
    return notifications
  },
}
