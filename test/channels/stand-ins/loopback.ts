import { once } from 'node:events'
import { createServer, type IncomingHttpHeaders } from 'node:http'
import { type WebSocket, WebSocketServer } from 'ws'

export interface Asked {
  /** The method and the path, as `POST /a/b`. */
  route: string
  query: Record<string, string>
  headers: IncomingHttpHeaders
  bytes: Buffer
  /** From JSON or from a form, whose files are `{ name, data }`. */
  body: ReturnType<typeof JSON.parse>
  signal: AbortSignal
}

/** Thrown, it is the answer. */
export function answer(status: number, body: object, headers?: Record<string, string>): Response {
  return Response.json(body, { status, headers })
}

async function readBody(bytes: Buffer, type = '') {
  if (type.includes('json')) return JSON.parse(String(bytes))
  if (!type.includes('form')) return {}
  const fields = {}
  for (const [key, value] of await new Response(bytes, { headers: { 'content-type': type } }).formData())
    fields[key] = typeof value === 'string' ? value : { name: value.name, data: Buffer.from(await value.arrayBuffer()) }
  return fields
}

/** A platform's HTTP API and its sockets. `handle` gives a response, bytes, or something to send as JSON. */
export async function loopback(handle: (asked: Asked) => unknown, onSocket?: (socket: WebSocket, url: URL) => void) {
  let isDown = false
  let lost: { words: string; meanwhile(): Promise<void> } | undefined
  const sockets = new WebSocketServer({ noServer: true })
  const server = createServer(async (request, response) => {
    if (isDown) return response.destroy()
    const closed = new AbortController()
    response.on('close', () => closed.abort())
    const run = async () => {
      const { method, headers } = request
      const { pathname, searchParams } = new URL(request.url, url)
      const bytes = Buffer.concat(await request.toArray())
      const body = await readBody(bytes, headers['content-type'])
      const route = `${method} ${decodeURIComponent(pathname)}`
      const result = await handle({
        route,
        query: Object.fromEntries(searchParams),
        headers,
        bytes,
        body,
        signal: closed.signal,
      })
      if (lost && bytes.includes(lost.words)) {
        const { meanwhile } = lost
        lost = undefined
        await meanwhile()
        response.destroy()
      }
      if (result instanceof Response) return result
      return Buffer.isBuffer(result) ? new Response(result) : Response.json(result)
    }
    const result = await run().catch((error) =>
      error instanceof Response ? error : answer(500, { message: error.stack }),
    )
    response.writeHead(result.status, Object.fromEntries(result.headers)).end(Buffer.from(await result.arrayBuffer()))
  })
  server.on('upgrade', (request, stream, head) => {
    if (isDown) return stream.destroy()
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', () => {})
      onSocket(socket, new URL(request.url, url))
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  function setDown(down: boolean) {
    isDown = down
    if (!down) return
    server.closeAllConnections()
    for (const socket of sockets.clients) socket.terminate()
  }
  const close = () => {
    setDown(true)
    server.close()
  }
  /** The next request that holds these words takes effect, and is cut off once `meanwhile` is done. */
  function loseAnswerTo(words: string, meanwhile: () => Promise<void>) {
    lost = { words, meanwhile }
  }
  return { url, socketUrl: url.replace('http', 'ws'), setDown, loseAnswerTo, close, sockets: sockets.clients }
}

/** Allows `most` calls for each key in any `ms`. */
export function rateLimit(most: number, ms: number) {
  const calls = new Map<string, number[]>()
  let forced = 0
  return {
    limitNext(seconds: number) {
      forced = seconds
    },
    /** Counts a call, or else gives the seconds to wait. */
    wait(key: string): number {
      const now = performance.now()
      const recent = (calls.get(key) ?? []).filter((at) => at > now - ms)
      const seconds = forced || (recent.length < most ? 0 : Math.ceil((recent[0] + ms - now) / 1000))
      forced = 0
      if (!seconds) calls.set(key, [...recent, now])
      return seconds
    },
  }
}

/** Events that are sent until they are confirmed: to each new socket, and again after three seconds. */
export function redelivery<Event>(send: (socket: WebSocket, id: string, event: Event) => void) {
  const pending = new Map<string, Event>()
  let [socket, serial] = [null as WebSocket, 0]
  function deliver(id: string) {
    const to = socket
    if (!pending.has(id) || !to || to.readyState !== to.OPEN) return
    send(to, id, pending.get(id))
    setTimeout(() => socket === to && deliver(id), 3000).unref()
  }
  return {
    pending,
    push(event: Event) {
      pending.set(String(++serial), event)
      deliver(String(serial))
    },
    attach(next: WebSocket) {
      socket = next
      for (const id of pending.keys()) deliver(id)
    },
  }
}
