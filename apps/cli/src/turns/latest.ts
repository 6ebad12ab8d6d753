import type { Api } from '@tenuto/client'
import type { Message, MessagePage } from '@tenuto/contracts'

export const MESSAGES_RECALLED = 6

/** The last few, and with them every turn that is not over, however long the queue is. */
export async function latestMessages(api: Api, id: string): Promise<MessagePage> {
  let page = await api.listMessages({ id, limit: MESSAGES_RECALLED })
  const reachesEndedTurn = (): boolean => page.items.some((message) => message.role === 'assistant' && !isOpen(message))
  while (page.next_cursor && !reachesEndedTurn()) {
    const older = await api.listMessages({ id, limit: MESSAGES_RECALLED, cursor: page.next_cursor })
    page = { ...older, items: [...older.items, ...page.items] }
  }
  return page
}

export function isOpen({ state }: Message): boolean {
  return state === 'pending' || state === 'running'
}

export function lastReply(messages: Message[]): Message | undefined {
  return messages.findLast(({ role }) => role === 'assistant')
}
