// The typed client over Node's own HTTP. Loading `fetch` would take two fifths of a short command's time.
import type { IncomingMessage } from 'node:http'
import { buffer, json } from 'node:stream/consumers'
import { type Api, createApi as createApiOver, type Endpoint, send, type Transport } from '@tenuto/client'
import type { RouteAddress } from '@tenuto/contracts'

const CONNECT_MS = 10_000
const ANSWER_MS = 300_000

const ask: Transport = async (url, { body, ...options }) => {
  const { request } = process.getBuiltinModule(/^https:/i.test(url) ? 'node:https' : 'node:http') as Client
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const asking = request(url, { ...options, timeout: CONNECT_MS })
    asking.setTimeout(ANSWER_MS, () => asking.destroy(new Error('The request timed out.')))
    // From its answer on there is no limit, since a pager reads a download as slowly as it likes.
    asking.on('response', (answer) => resolve(answer.setTimeout(0)))
    asking.on('error', reject).end(body)
  })
  return {
    url,
    status: response.statusCode ?? 0,
    location: response.headers.location,
    body: response,
    json: () => json(response),
    blob: async () =>
      new Blob([new Uint8Array(await buffer(response))], { type: response.headers['content-type'] ?? '' }),
  }
}

type Client = Pick<typeof import('node:http'), 'request'>

export function createApi(endpoint: Endpoint): Api {
  return createApiOver(endpoint, ask)
}

/** A download as it arrives, for one that is too large to hold in memory. */
export function streamDownload(
  endpoint: Endpoint,
  route: RouteAddress,
  request: Record<string, unknown> = {},
): Promise<AsyncIterable<Uint8Array>> {
  return send({ endpoint, transport: ask }, route, request, {}, async ({ body }) => chunksOf(body as IncomingMessage))
}

/** Of a connection that broke, Node says only "aborted". */
async function* chunksOf(body: IncomingMessage): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of body) yield chunk
  } catch (cause) {
    throw body.complete ? cause : new Error('the download was cut off', { cause })
  }
}
