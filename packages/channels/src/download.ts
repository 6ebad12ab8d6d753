import { awakeTimeout } from '@tenuto/contracts'
import { ChannelError, failureOf } from './errors.ts'

const TIMEOUT_MS = 120_000

/** Stops reading as soon as there are more than `maxBytes`. */
export async function readWithin(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const read: Uint8Array[] = []
  let size = 0
  for await (const chunk of chunks) {
    size += chunk.length
    if (size > maxBytes) throw new ChannelError('refused', 'The file is too large.')
    read.push(chunk)
  }
  return Buffer.concat(read)
}

export async function fetchFile(url: string, maxBytes: number, headers?: Record<string, string>): Promise<Uint8Array> {
  const response = await fetch(url, { headers, signal: awakeTimeout(TIMEOUT_MS) })
  if (response.ok && response.body) return readWithin(response.body, maxBytes)
  await response.body?.cancel()
  throw new ChannelError(failureOf(response.status), `The download was answered with ${response.status}.`)
}
