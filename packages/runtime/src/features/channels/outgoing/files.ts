import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { TenutoError } from '@tenuto/contracts'
import type { Download } from '../../../services/handlers.ts'
import type { Item } from '../store/outbox.ts'

/** No platform takes more, and the outbox holds a file whole. */
export const MOST_BYTES = 50_000_000

export async function fileItem(key: string, name: string, { body, mediaType, fileName }: Download): Promise<Item> {
  const chunks = typeof body === 'string' || body instanceof Uint8Array ? [body] : body
  const data = await buffer(Readable.from(bounded(chunks, name)))
  return { key, text: fileName ?? name, file: { data, mediaType } }
}

async function* bounded(
  chunks: AsyncIterable<Uint8Array | string> | (Uint8Array | string)[],
  name: string,
): AsyncGenerator<Uint8Array | string> {
  let size = 0
  for await (const chunk of chunks) {
    size += Buffer.byteLength(chunk)
    if (size > MOST_BYTES) throw new TenutoError('too_large', `${name} is over 50 MB. Get it from the web app.`)
    yield chunk
  }
}
