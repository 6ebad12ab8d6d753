import { createHmac } from 'node:crypto'
import type { Tenuto } from '../../../support/daemon.ts'
import { until } from '../../../support/wait.ts'

/** Short calls for schedules that fire on an event. */
export function triggersOf(tenuto: Tenuto) {
  const add = (project_id: string, on: string, more = {}) =>
    tenuto.api.createSchedule({ project_id, name: on, on, prompt: 'Look into it.', ...more })
  const firingsOf = async ({ id }) => (await tenuto.api.listFirings({ id })).items.toReversed()

  /** The messages of a schedule's firings, once there are so many and they have ended. */
  async function fired(schedule, count: number): Promise<string[]> {
    await until(`${count} firings`, async () => (await firingsOf(schedule)).length >= count)
    const firings = await firingsOf(schedule)
    for (const { task_id } of firings) await tenuto.ended(task_id)
    const pages = await Promise.all(firings.map(({ chat_id }) => tenuto.api.listMessages({ id: chat_id })))
    return pages.map(({ items }) => items.find(({ role }) => role === 'user').parts[0].text)
  }

  async function openWebhook(more = {}) {
    const schedule = await add((await tenuto.newChat()).project_id, 'webhook', more)
    const { url, secret } = await tenuto.api.getScheduleWebhook(schedule)
    async function post(body: string, key = secret, event = 'deploy') {
      const signature = `sha256=${createHmac('sha256', key).update(body).digest('hex')}`
      const headers = { 'x-hub-signature-256': signature, 'x-github-event': event, 'content-type': 'application/json' }
      const response = await fetch(tenuto.url + new URL(url).pathname, { method: 'POST', headers, body })
      return (await response.json()).outcome ?? response.status
    }
    return { schedule, secret, post }
  }

  return { add, firingsOf, fired, openWebhook }
}
