import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import { PLAN_MODE, type Task } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, note, success, warn } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'

const POLL_MS = 200
const MESSAGES_READ = 20

/**
 * Waits until the daemon has applied an ended turn of a chat with `auto_apply`, or has said why not. It does not wait
 * for a later turn, with which this one is then applied.
 */
export async function waitForAutoApply(
  api: Api,
  invocation: Invocation,
  task: Task,
): Promise<{ apply_id?: string; applied: string[] }> {
  const { chat_id: id } = task
  for (; ; await sleep(POLL_MS)) {
    const chat = await api.getChat({ id })
    const { items } = await api.listMessages({ id, limit: MESSAGES_READ })
    const at = items.findIndex((message) => message.task_id === task.id && message.role === 'assistant')
    const later = items.slice(at + 1)
    const notices = later.flatMap(({ parts }) => parts.filter((part) => part.type === 'notice'))
    const outcome = notices.find(({ code }) => code === 'applied' || code === 'auto_apply_held')
    if (outcome?.code === 'applied') {
      const apply = (await api.listApplies({ chat_id: id })).items.find((each) => each.id === outcome.refs?.apply_id)
      if (!invocation.json) note(`\n${success(printable(outcome.text))} ${color.dim('`tenuto undo` takes it back.')}`)
      return { apply_id: apply?.id, applied: apply?.paths ?? [] }
    }
    if (outcome) {
      warn(printable(outcome.text))
      process.exitCode = 1
    }
    const isDue = chat.auto_apply && chat.changed_files > 0 && items[at]?.changed_files && task.mode !== PLAN_MODE
    if (outcome || !isDue || chat.status === 'archived' || later.some(({ role }) => role !== 'system'))
      return { applied: [] }
  }
}
