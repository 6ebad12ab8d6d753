import http from 'node:http'
import type { GlobalEvent, OpencodeClient } from '@opencode-ai/sdk/v2/client'
import { parseJson, TenutoError } from '@tenuto/contracts'
import { fitJson, LONGEST_LINE_BYTES, readJsonLines } from '../json-lines.ts'

type Send = (url: string, options: http.RequestOptions, body?: Buffer) => Promise<http.IncomingMessage>

const DATA = 'data:'

/** For each call: a refusal is thrown, and `data` is typed as present. */
export const THROW = { throwOnError: true } as const

/** Stands for an event that was too large to read. */
interface OversizedEvent {
  type: 'oversized'
  properties: { type: string; sessionID: string }
}

export type ServerEvent = GlobalEvent['payload'] | OversizedEvent

export interface Connection {
  client: OpencodeClient
  /** Those of every folder, from now until the stream breaks. */
  events(): AsyncGenerator<ServerEvent>
}

/** Every request fails once `ended` aborts. */
export async function connect(url: string, password: string, ended: AbortSignal): Promise<Connection> {
  // Loaded late, since it brings Node's whole `fetch` with it.
  const { createOpencodeClient } = await import('@opencode-ai/sdk/v2/client')
  const authorization = `Basic ${Buffer.from(`opencode:${password}`).toString('base64')}`
  const agent = new http.Agent({ keepAlive: true, timeout: 2000 })
  ended.addEventListener('abort', () => agent.destroy(), { once: true })
  const send: Send = (address, options, body) =>
    new Promise((resolve, reject) => {
      // Another program may have the port by now, and must not be sent the password.
      ended.throwIfAborted()
      http
        .request(address, { ...options, agent, headers: { ...options.headers, authorization } }, resolve)
        .on('error', reject)
        .end(body)
    })
  const client = createOpencodeClient({
    baseUrl: url,
    fetch: (input, init) => fetchWith(send, input instanceof Request ? input : new Request(input, init)),
  })
  return { client, events: () => readEvents(send, url) }
}

/** The HTTP status of a call that opencode refused; null if it got no answer. */
export function refusalStatus(error: unknown): number | null {
  const cause = error instanceof Error ? error.cause : null
  return typeof cause === 'object' && cause !== null && 'status' in cause ? Number(cause.status) : null
}

/** Node's `fetch` gives up on an answer after five minutes, and a prompt is answered only when its turn ends. */
async function fetchWith(send: Send, request: Request): Promise<Response> {
  const body = request.body ? Buffer.from(await request.arrayBuffer()) : undefined
  const options = { method: request.method, headers: Object.fromEntries(request.headers), signal: request.signal }
  const answer = await send(request.url, options, body)
  const headers = { 'content-type': answer.headers['content-type'] ?? '' }
  const content = await contentOf(answer)
  return new Response(content.toString() || null, { status: answer.statusCode ?? 500, headers })
}

/** Each event is one line, which may quote whole files. The SDK's own reader sets no bound to that. */
async function* readEvents(send: Send, url: string): AsyncGenerator<ServerEvent> {
  const answer = await send(`${url}/global/event`, {})
  const oversized: ServerEvent[] = []
  for await (const lines of readJsonLines(answer, (start) => oversized.push(standInFor(start)))) {
    yield* oversized.splice(0)
    for (const line of lines) {
      const event = line.startsWith(DATA) ? (parseJson(line.slice(DATA.length)) as GlobalEvent | null) : null
      if (event?.payload) yield event.payload
    }
  }
}

/** An event names its type and its session ahead of its content. */
function standInFor(start: string): OversizedEvent {
  const first = (key: string): string => new RegExp(`"${key}":"([^"]*)"`).exec(start)?.[1] ?? ''
  return { type: 'oversized', properties: { type: first('type'), sessionID: first('sessionID') } }
}

async function contentOf(answer: http.IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of answer as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size > LONGEST_LINE_BYTES) break
    chunks.push(chunk)
  }
  const content = size <= LONGEST_LINE_BYTES && fitJson(Buffer.concat(chunks))
  if (content) return content
  throw new TenutoError('agent_error', 'opencode gave an answer that is too large to read. Go on in a new chat.')
}
