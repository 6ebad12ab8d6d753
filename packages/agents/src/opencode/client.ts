import http from 'node:http'
import { Readable } from 'node:stream'
import type { OpencodeClient } from '@opencode-ai/sdk/v2/client'
import { TenutoError } from '@tenuto/contracts'
import { fitJson, LONGEST_LINE_BYTES, readJsonLines } from '../json-lines.ts'

/** For each call: a refusal is thrown, and `data` is typed as present. */
export const THROW = { throwOnError: true } as const

/** Every request fails once `ended` aborts. */
export async function connect(url: string, password: string, ended: AbortSignal): Promise<OpencodeClient> {
  // Loaded late, since it brings Node's whole `fetch` with it.
  const { createOpencodeClient } = await import('@opencode-ai/sdk/v2/client')
  const authorization = `Basic ${Buffer.from(`opencode:${password}`).toString('base64')}`
  const agent = new http.Agent({ keepAlive: true, timeout: 2000 })
  ended.addEventListener('abort', () => agent.destroy(), { once: true })
  return createOpencodeClient({
    baseUrl: url,
    headers: { authorization },
    fetch: (input, init) => {
      // Another program may have the port by now, and must not be sent the password.
      if (ended.aborted) return Promise.reject(ended.reason)
      return send(input instanceof Request ? input : new Request(input, init), agent)
    },
  })
}

/** The HTTP status of a call that opencode refused; null if it got no answer. */
export function refusalStatus(error: unknown): number | null {
  const cause = error instanceof Error ? error.cause : null
  return typeof cause === 'object' && cause !== null && 'status' in cause ? Number(cause.status) : null
}

/** Node's `fetch` gives up on an answer after five minutes, and a prompt is answered only when its turn ends. */
async function send(request: Request, agent: http.Agent): Promise<Response> {
  const body = request.body ? Buffer.from(await request.arrayBuffer()) : undefined
  const answer = await new Promise<http.IncomingMessage>((resolve, reject) => {
    const options = { method: request.method, headers: Object.fromEntries(request.headers), signal: request.signal }
    http
      .request(request.url, { ...options, agent }, resolve)
      .on('error', reject)
      .end(body)
  })
  const status = answer.statusCode ?? 500
  const headers = { 'content-type': answer.headers['content-type'] ?? '' }
  if (headers['content-type'].startsWith('text/event-stream')) {
    const events = Readable.from(eventsOf(answer), { objectMode: false }).once('close', () => answer.destroy())
    return new Response(Readable.toWeb(events) as ReadableStream, { status, headers })
  }
  const content = await contentOf(answer)
  return new Response(content.toString() || null, { status, headers })
}

/** An event may quote whole files. One that is too large is left out. */
async function* eventsOf(answer: http.IncomingMessage): AsyncGenerator<string> {
  for await (const lines of readJsonLines(answer, () => {})) yield* lines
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
