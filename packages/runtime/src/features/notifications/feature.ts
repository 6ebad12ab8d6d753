import { done, type NotificationText, notificationRoutes } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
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
      const [text] = await sql<NotificationText[]>`select event, title, body, path from notifications where id = ${id}`
      if (text && toBrowser) projectFrames.publish(project_id, { ...text, type: 'notification' })
    })
    register.routes(notificationRoutes, {
      listNotifications: (query, { projects }) => notifications.list({ ...query, projects }),
      retryNotification: ({ id }) => webhooks.retry(id).then(() => done),
      listWebhooks: (query) => slicePage(webhooks.list(), query),
      testWebhook: ({ name }) => webhooks.test(name),
    })
    return notifications
  },
}
