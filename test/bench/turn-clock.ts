import { once } from 'node:events'
import http from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { WebSocket } from 'ws'
import type { Tenuto } from '../support/daemon.ts'
import { gate } from '../support/wait.ts'

/** Lets the daemon finish what follows a turn, as it would while a person reads the reply. */
const PAUSE_MS = 60

/** A WebSocket client of one chat, which times turns from their request to their first chunk. */
export async function openTurnClock(tenuto: Tenuto, chatId: string) {
  const headers = { authorization: `Bearer ${tenuto.token}`, 'content-type': 'application/json' }
  const socket = new WebSocket(`${tenuto.url.replace('http', 'ws')}/api/ws`, { headers })
  await once(socket, 'open')
  const { last_seq } = await tenuto.api.getChat({ id: chatId })
  socket.send(JSON.stringify({ type: 'subscribe', chat_id: chatId, after_seq: last_seq }))
  await once(socket, 'message')
  let turn = { firstAt: 0, text: '', ended: gate<string>() }
  socket.on('message', (data) => {
    const frame = JSON.parse(String(data))
    if (frame.type === 'delta') turn.firstAt ||= performance.now()
    if (frame.type === 'delta') turn.text += frame.text
    if (frame.type === 'message_complete') turn.ended.open(frame.error?.message ?? frame.state)
  })

  async function run(text: string, agent?: string) {
    turn = { firstAt: 0, text: '', ended: gate() }
    const sentAt = performance.now()
    http
      .request(`${tenuto.url}/api/chats/${chatId}/messages`, { method: 'POST', headers }, (response) =>
        response.resume(),
      )
      .end(JSON.stringify({ text, agent }))
    const state = await turn.ended.opened
    if (state !== 'completed') throw new Error(`The turn did not complete: ${state}`)
    return { firstChunkMs: turn.firstAt - sentAt, text: turn.text }
  }

  async function firstChunk(text: string, agent?: string) {
    const { firstChunkMs } = await run(text, agent)
    await sleep(PAUSE_MS)
    return firstChunkMs
  }

  return { run, firstChunk, close: () => socket.close() }
}
