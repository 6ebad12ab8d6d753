import { once } from 'node:events'
import type { Duplex } from 'node:stream'
import type { ErrorCode } from '@tenuto/contracts'
import type { CallName } from '../../workspace/holders.ts'
import type { Hold } from './protocol.ts'

// A worker listens on no port. So the front asks it by a notification to open a link, which is a socket to the front.
// A link carries one call and its answer, each a line of JSON, and after them a terminal's lines.

export const LINKS_CHANNEL = 'links_wanted'
/** The most that the front takes in one frame of any socket. */
const PIECE_BYTES = 16 * 1024
const NEWLINE = 10

export interface LinkWanted extends Hold {
  id: string
}

export interface Call {
  name: CallName
  input: unknown
}

export interface Reply {
  answer?: unknown
  error?: { code: ErrorCode; message: string }
}

/** Makes `close` the one sign of a link's end, whichever side ends it and however. */
export function adoptLink(link: Duplex): Duplex {
  return link.on('error', () => {}).once('end', () => link.destroy())
}

export function whenClosed(link: Duplex): AbortSignal {
  if (link.destroyed) return AbortSignal.abort()
  const closed = new AbortController()
  link.once('close', () => closed.abort())
  return closed.signal
}

export function writeBytes(link: Duplex, bytes: Buffer): void {
  for (let at = 0; at < bytes.length && link.writable; at += PIECE_BYTES)
    link.write(bytes.subarray(at, at + PIECE_BYTES))
}

export function writeLine(link: Duplex, message: object): void {
  writeBytes(link, Buffer.from(`${JSON.stringify(message)}\n`))
}

/** Leaves what follows the line unread. Null if the link closes first. */
export async function readLine<Message>(link: Duplex): Promise<Message | null> {
  const signal = whenClosed(link)
  const pieces: Buffer[] = []
  while (!signal.aborted) {
    const piece: Buffer | null = link.read()
    if (!piece) {
      await once(link, 'readable', { signal }).catch(() => {})
      continue
    }
    const end = piece.indexOf(NEWLINE) + 1
    pieces.push(end ? piece.subarray(0, end) : piece)
    if (!end) continue
    link.unshift(piece.subarray(end))
    return JSON.parse(Buffer.concat(pieces).toString())
  }
  return null
}
