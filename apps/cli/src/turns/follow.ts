import { reduceTranscript } from '@tenuto/client'
import { isTerminal, type Message, type MessagePage, TenutoError } from '@tenuto/contracts'
import type { Connection } from '../connection/connect.ts'
import { openSocket } from '../connection/socket.ts'

export interface TurnPlace {
  chatId: string
  taskId: string
}

const PAGE_SIZES = [10, 500]

/**
 * Calls `onReply` with the whole reply each time that it grows, across reconnections and restarts. Resolves to the
 * finished reply, or to undefined if the task never began or `signal` aborts.
 */
export function followTurn(
  connection: Connection,
  place: TurnPlace,
  onReply: (reply: Message) => void,
  signal: AbortSignal,
): Promise<Message | undefined> {
  const done = new AbortController()
  return new Promise<Message | undefined>((resolve, reject) => {
    const live = openSocket(connection, reject)
    done.signal.addEventListener('abort', () => live.close())
    signal.addEventListener('abort', () => resolve(undefined), { signal: done.signal })

    const show = (messages: Message[]): void => {
      const own = messages.filter(({ task_id }) => task_id === place.taskId)
      const reply = own.find(({ role }) => role === 'assistant')
      if (own.some(({ state }) => state && isTerminal(state))) resolve(reply)
      else if (reply) onReply(reply)
    }
    const watch = async (): Promise<void> => {
      const page = await pageWithTask(connection, place)
      let messages = page.items
      show(messages)
      live.watchChat(place.chatId, page.last_seq, {
        onFrame: (frame) => {
          messages = reduceTranscript(messages, frame)
          show(messages)
        },
        onResync: () => watch().catch(reject),
        onError: ({ message }) => reject(new TenutoError('not_found', message)),
      })
    }
    watch().catch(reject)
  }).finally(() => done.abort())
}

async function pageWithTask({ api }: Connection, { chatId, taskId }: TurnPlace): Promise<MessagePage> {
  for (const limit of PAGE_SIZES) {
    const page = await api.listMessages({ id: chatId, limit })
    if (page.items.some(({ task_id, role }) => task_id === taskId && role === 'user')) return page
  }
  throw new TenutoError('not_found', 'That turn is too far back in the chat to follow. See `tenuto chats show`.')
}
