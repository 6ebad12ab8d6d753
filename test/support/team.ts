import { once } from 'node:events'
import { createApi } from '@tenuto/client'
import type { Role } from '@tenuto/contracts'
import { onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import type { Tenuto } from './daemon.ts'
import { until } from './wait.ts'

let users = 0

/** A new user, with a client that has their token. */
export async function addUser(tenuto: Tenuto, role: Role, ...project_ids: string[]) {
  const user = await tenuto.api.createUser({ name: `${role} ${++users}`, role, project_ids })
  return { ...user, ...clientWith(tenuto, user.token) }
}

export function clientWith({ url }: Tenuto, token: string) {
  const headers = { authorization: `Bearer ${token}` }
  return {
    url,
    token,
    api: createApi({ url, token }),
    async request(method: string, path: string, body?: object) {
      const json = body && { 'content-type': 'application/json' }
      const answer = await fetch(url + path, { method, headers: { ...headers, ...json }, body: JSON.stringify(body) })
      return { status: answer.status, text: await answer.text() }
    },
    /** It does not reconnect. `ask` gives the frames that came before the answer to a ping that follows the message. */
    async socket() {
      const socket = new WebSocket(`${url.replace('http', 'ws')}/api/ws`, { headers })
      onTestFinished(() => socket.terminate())
      const frames = []
      socket.on('message', (data) => frames.push(JSON.parse(String(data))))
      await once(socket, 'open')
      const closed = once(socket, 'close').then(([code]) => code)
      const ask = async (message: object) => {
        const from = frames.length
        for (const each of [message, { type: 'ping' }]) socket.send(JSON.stringify(each))
        await until('the pong', () => frames.slice(from).some(({ type }) => type === 'pong'))
        return frames.slice(from).filter(({ type }) => type !== 'pong')
      }
      const subscribe = async (to: object) => {
        const from = frames.length
        socket.send(JSON.stringify({ type: 'subscribe', ...to }))
        await until('the subscription', () => frames.slice(from).some(({ type }) => type === 'subscribed'))
      }
      return { frames, closed, ask, subscribe }
    },
  }
}

/** The code that a call is refused with. */
export function refusal(call: Promise<unknown>): Promise<string> {
  return call.then(
    () => 'allowed',
    (error) => error.code,
  )
}
