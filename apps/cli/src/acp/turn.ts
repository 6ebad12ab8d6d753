import type * as acp from '@agentclientprotocol/sdk'
import { type ErrorCode, isLimitNotice, type Message, type Task, TenutoError } from '@tenuto/contracts'
import { followTurn } from '../turns/follow.ts'
import { explainWait } from '../turns/waiting.ts'
import type { ReplyRelay } from './reply-relay.ts'
import { Requests } from './requests.ts'
import type { Thread } from './thread.ts'

/** Shows a task in the editor until it ends. Throws if it failed or was interrupted. */
export async function attendTurn(
  thread: Thread,
  taskId: string,
  relay: ReplyRelay,
  cancelled: AbortSignal,
): Promise<acp.StopReason> {
  const { api, connection, chatId } = thread
  const requests = new Requests(thread)
  const stop = (): void => thread.inBackground(api.cancelTask({ id: taskId }))
  const stopExplaining = explainWait(api, { chatId, taskId }, (reason) => thread.remark(reason))
  const show = (reply: Message): void => {
    stopExplaining()
    relay.show(reply)
    requests.update(reply)
  }
  if (cancelled.aborted) stop()
  cancelled.addEventListener('abort', stop)
  try {
    const reply = await followTurn(connection, { chatId, taskId }, show, thread.left)
    if (thread.left.aborted) return 'cancelled'
    if (reply) show(reply)
    return cancelled.aborted ? 'cancelled' : stopReason(reply ?? { ...(await api.getTask({ id: taskId })), parts: [] })
  } finally {
    cancelled.removeEventListener('abort', stop)
    stopExplaining()
    requests.withdraw()
  }
}

function stopReason({ state, error, parts }: Pick<Message, 'state' | 'parts'> & Pick<Task, 'error'>): acp.StopReason {
  if (state === 'cancelled') return 'cancelled'
  if (state !== 'completed') {
    throw new TenutoError((error?.code ?? 'internal') as ErrorCode, error?.message ?? `The turn was ${state}.`)
  }
  const limit = parts.findLast(isLimitNotice)
  return !limit ? 'end_turn' : limit.code === 'max_tokens' ? 'max_tokens' : 'max_turn_requests'
}
