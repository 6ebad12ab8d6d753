import { type Api, reduceTranscript } from '@tenuto/client'
import { isTerminal, type Message, type MessagePage, TenutoError } from '@tenuto/contracts'
import type { Connection } from '../connection/connect.ts'
import { openSocket } from '../connection/socket.ts'
import { shortId } from '../terminal/words.ts'

export interface TurnPlace {
  chatId: string
  taskId: string
}

const PAGE_SIZES = [10, 500]

const LOOK_EVERY_MS = 1000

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

/** Says why a queued message does not start, and again when that changes. Returns the function that stops it. */
export function explainWait(api: Api, place: TurnPlace, say: (reason: string) => void): () => void {
  let said: string | null = null
  let stopped = false
  const look = async (): Promise<void> => {
    // Whoever follows the turn hears of a daemon that is away, and the next look tries again.
    const reason = await reasonToWait(api, place).catch(() => said)
    if (stopped) return
    if (reason !== null && reason !== said) say(reason)
    said = reason
    timer.refresh()
  }
  const timer = setTimeout(look, LOOK_EVERY_MS)
  return () => {
    stopped = true
    clearTimeout(timer)
  }
}

async function reasonToWait(api: Api, { chatId, taskId }: TurnPlace): Promise<string | null> {
  const { status } = await api.getChat({ id: chatId })
  const { state, waiting_reason } = await api.getTask({ id: taskId })
  if (state !== 'pending' || status !== 'needs_you') return waiting_reason
  return `${waiting_reason} Give it in the web app, or in \`tenuto chat ${shortId(chatId)}\`.`
}
