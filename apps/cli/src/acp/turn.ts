import type * as acp from '@agentclientprotocol/sdk'
import { type ErrorCode, isLimitNotice, type Message, type Task, TenutoError } from '@tenuto/contracts'
import { followTurn } from '../turns/follow.ts'
import type { ReplyRelay } from './reply-relay.ts'
import { Requests } from './requests.ts'
import { literal, type Thread } from './thread.ts'

const WAIT_CHECK_MS = 2000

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
  const stopExplaining = explainWait(thread, taskId)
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

/** Says once why a message has not started, if it waits for a worker. Returns the function that stops looking. */
function explainWait(thread: Thread, taskId: string): () => void {
  const look = async (): Promise<void> => {
    const { state, waiting_reason } = await thread.api.getTask({ id: taskId })
    if (state !== 'pending' || !waiting_reason) return
    clearInterval(timer)
    thread.remark(literal(`Waiting for a worker. ${waiting_reason}`))
  }
  const timer = setInterval(() => thread.inBackground(look()), WAIT_CHECK_MS)
  return () => clearInterval(timer)
}
