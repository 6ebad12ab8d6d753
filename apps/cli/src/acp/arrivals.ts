import { Live } from '@tenuto/client'
import { WebSocket } from 'ws'
import type { Thread } from './thread.ts'

/**
 * Tells of each message that is sent to the chat after `afterSeq`, until the editor leaves. It only listens, so an idle
 * thread does not bring back a daemon that the user stopped.
 */
export function watchArrivals(thread: Thread, afterSeq: number, onArrival: (taskId: string) => void): void {
  const { api, connection, chatId: id, left } = thread
  if (left.aborted) return
  const live = new Live({
    endpoint: connection.endpoint,
    openSocket: (url, protocols) => new WebSocket(url, protocols),
  })
  left.addEventListener('abort', () => live.close())
  const watch = (seq: number): unknown =>
    live.watchChat(id, seq, {
      onFrame: ({ type, task_id }) => type === 'user_message' && task_id && onArrival(task_id),
      onResync: () => thread.inBackground(api.listMessages({ id, limit: 1 }).then(({ last_seq }) => watch(last_seq))),
    })
  watch(afterSeq)
}
