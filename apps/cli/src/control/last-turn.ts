import { type Message, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { type Connection, connect } from '../connection/connect.ts'
import { latestOrNamedChat } from '../lookup/chat.ts'
import { report } from '../terminal/output.ts'
import { turnAfterLimit } from '../turns/after-limit.ts'
import { resultOf, watchTurn } from '../turns/watch.ts'

export interface LastTurn {
  connection: Connection
  chatId: string
  taskId: string
  reply: Message
}

/** The latest turn that an agent took in the chat. */
export async function lastTurn(invocation: Invocation, typed: string | undefined): Promise<LastTurn> {
  const connection = await connect(invocation)
  const { id: chatId } = await latestOrNamedChat(connection.api, invocation, typed)
  const { items } = await connection.api.listMessages({ id: chatId })
  const reply = items.findLast(({ role, agent }) => role === 'assistant' && agent !== 'shell')
  if (!reply?.task_id) throw new TenutoError('not_found', 'No agent has taken a turn in this chat yet.')
  return { connection, chatId, taskId: reply.task_id, reply }
}

export async function watchNext(invocation: Invocation, last: LastTurn, taskId: string): Promise<void> {
  const task = await watchTurn(last.connection, invocation, { chatId: last.chatId, taskId })
  const next = await turnAfterLimit(last.connection.api, task)
  return next ? watchNext(invocation, last, next) : report(invocation, resultOf(task), () => '')
}
