import { expect } from 'vitest'
import type { Tenuto } from './daemon.ts'
import { shownText } from './stage.ts'
import { until } from './wait.ts'

/** What one client sent to a chat and saw of it. */
export interface Witness {
  chatId: string
  /** The text of each message that got a 202, by task. */
  acknowledged: Map<string, string>
  frames: ReturnType<Tenuto['watch']>['frames']
}

async function allMessages(tenuto: Tenuto, id: string) {
  const messages = []
  for (let cursor: string | undefined | null; cursor !== null; ) {
    const page = await tenuto.api.listMessages({ id, cursor, limit: 500 })
    messages.unshift(...page.items)
    cursor = page.next_cursor
  }
  return messages
}

/** Waits for the chat to settle, then checks that nothing was lost, no turns overlapped and every task ended once. */
export async function expectPromisesKept(tenuto: Tenuto, { chatId, acknowledged, frames }: Witness): Promise<void> {
  await until(`chat ${chatId} to settle`, async () => {
    const { status, last_seq } = await tenuto.api.getChat({ id: chatId })
    return (status === 'idle' || status === 'failed') && frames.length === last_seq
  })
  const messages = await allMessages(tenuto, chatId)
  const byTask = (role: string) =>
    new Map(messages.filter((each) => each.role === role).map((each) => [each.task_id, each]))
  const [asked, answered] = [byTask('user'), byTask('assistant')]
  for (const [taskId, text] of acknowledged) expect(asked.get(taskId)?.text).toBe(text)
  for (const [taskId, { state }] of asked) {
    const own = frames.filter((frame) => frame.task_id === taskId)
    expect(answered.get(taskId)?.text ?? '').toBe(shownText(own))
    const ends = own.filter(({ type }) => type === 'message_complete')
    expect(ends).toMatchObject([{ state }])
    if (state === 'failed' || state === 'interrupted') expect(ends[0].error.message).toBeTruthy()
  }
  let running: string | undefined
  for (const { type, task_id } of frames) {
    if (type === 'turn_started') expect(running).toBeUndefined()
    if (type === 'turn_started') running = task_id
    if (type === 'delta') expect(task_id).toBe(running)
    if (type === 'message_complete' && task_id === running) running = undefined
  }
}
