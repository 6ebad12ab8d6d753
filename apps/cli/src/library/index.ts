// What programs import as `tenuto/client`. Its types are in client.d.ts, and a test holds the two together.
import type { Api, Endpoint } from '@tenuto/client'
import { type Message, type Task, TenutoError } from '@tenuto/contracts'
import { homeFrom } from '../action.ts'
import { type Connection, followingApi } from '../connection/connect.ts'
import { findDaemon, namedEndpoint, recordedDaemon } from '../connection/locate.ts'
import { followTurn } from '../turns/follow.ts'

export { TenutoError }

interface FollowOptions {
  onReply?(reply: Message): void
  signal?: AbortSignal
}

interface Client {
  api: Api
  follow(taskId: string, options?: FollowOptions): Promise<Task>
}

export async function connect(place: Endpoint | { home?: string } = {}): Promise<Client> {
  const endpoint = 'url' in place ? (): Endpoint => place : await locate(place.home)
  const api = followingApi(endpoint)
  await api.getStatus()
  const connection = { api, endpoint, revive: async () => void (await api.getStatus()) }
  return { api, follow: (taskId, options = {}) => follow(connection, taskId, options) }
}

async function locate(given: string | undefined): Promise<() => Endpoint> {
  const home = homeFrom(given)
  const named = given === undefined && namedEndpoint(home)
  if (named) return () => named
  const running = await findDaemon(home)
  if (running) return () => recordedDaemon(home) ?? running.endpoint
  throw new TenutoError('daemon_unreachable', `No daemon runs on ${home}. Start one with \`tenuto serve\`.`)
}

async function follow(connection: Connection, taskId: string, options: FollowOptions): Promise<Task> {
  const failed = new AbortController()
  const signal = AbortSignal.any([failed.signal, ...(options.signal ? [options.signal] : [])])
  let last: Message | undefined
  // This runs in a socket's listener, where the caller's exception would end their process.
  const show = (reply: Message | undefined): void => {
    try {
      if (reply && reply !== last && !signal.aborted) options.onReply?.(reply)
      last = reply
    } catch (error) {
      failed.abort(error)
    }
  }
  const { chat_id: chatId } = await connection.api.getTask({ id: taskId }, { signal })
  signal.throwIfAborted()
  show(await followTurn(connection, { chatId, taskId }, show, signal))
  signal.throwIfAborted()
  return connection.api.getTask({ id: taskId })
}
