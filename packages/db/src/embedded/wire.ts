// The little of PostgreSQL's wire protocol that the relay needs. After the start-up packet, every message is a type
// byte, a 32-bit length that counts itself, and a body.

const HEADER = 5
const LARGEST_MESSAGE = 1024 * 1024 * 1024
const LARGEST_STARTUP = 10_000

export const PROTOCOL_3 = 196_608

export function typeOf(message: Buffer): string {
  return String.fromCharCode(message[0] ?? 0)
}

export function encode(type: string, body = ''): Buffer {
  return withLength(Buffer.from(`${type}\0\0\0\0${body}`))
}

export function startupPacket(): Buffer {
  const packet = Buffer.from(`${'\0'.repeat(8)}user\0postgres\0database\0postgres\0\0`)
  packet.writeInt32BE(packet.length, 0)
  packet.writeInt32BE(PROTOCOL_3, 4)
  return packet
}

/** Where the zero-ended string that begins at `offset` has ended. */
function skipText(message: Buffer, offset: number): number {
  const end = message.indexOf(0, offset)
  if (end === -1) throw new RangeError('A string in a protocol message has no end')
  return end + 1
}

export function textAt(message: Buffer, offset = HEADER): string {
  return message.toString('utf8', offset, skipText(message, offset) - 1)
}

/** The SQL of a Query or a Parse. */
export function sqlOf(message: Buffer): string {
  return textAt(message, typeOf(message) === 'P' ? skipText(message, HEADER) : HEADER)
}

export function channelOf(notification: Buffer): string {
  return textAt(notification, HEADER + 4)
}

export function isIdle(readyForQuery: Buffer): boolean {
  return readyForQuery.toString('latin1', HEADER) === 'I'
}

/** Where a client's message names a prepared statement, if it does. */
export function statementOffset(message: Buffer): number | null {
  switch (typeOf(message)) {
    case 'P':
      return HEADER
    case 'B':
      return skipText(message, HEADER)
    case 'C':
    case 'D':
      return message.toString('latin1', HEADER, HEADER + 1) === 'S' ? HEADER + 1 : null
    default:
      return null
  }
}

export function insertText(message: Buffer, offset: number, text: string): Buffer {
  return withLength(Buffer.concat([message.subarray(0, offset), Buffer.from(text), message.subarray(offset)]))
}

function withLength(message: Buffer): Buffer {
  message.writeInt32BE(message.length - 1, 1)
  return message
}

export function* messagesOf(whole: Buffer): Generator<Buffer> {
  for (let start = 0; start < whole.length; ) {
    const end = start + 1 + whole.readInt32BE(start + 1)
    yield whole.subarray(start, end)
    start = end
  }
}

/** Cuts a client's bytes into messages. It joins chunks only when a message is whole, so a large one costs one copy. */
export class MessageReader {
  #chunks: Buffer[] = []
  #size = 0

  push(chunk: Buffer): void {
    this.#chunks.push(chunk)
    this.#size += chunk.length
  }

  /** Null until a whole message has arrived. Throws on a length that no client would send. */
  next(phase: 'startup' | 'running'): Buffer | null {
    const [typeBytes, least, most] = phase === 'startup' ? [0, 8, LARGEST_STARTUP] : [1, 4, LARGEST_MESSAGE]
    const header = this.#peek(typeBytes + 4)
    if (!header) return null
    const length = header.readInt32BE(typeBytes)
    if (length < least || length > most) throw new RangeError(`A protocol message cannot be ${length} bytes long`)
    const size = typeBytes + length
    const first = this.#peek(size)
    if (!first) return null
    if (first.length === size) this.#chunks.shift()
    else this.#chunks[0] = first.subarray(size)
    this.#size -= size
    return first.subarray(0, size)
  }

  /** The first chunk, made at least `size` bytes long. */
  #peek(size: number): Buffer | undefined {
    if (this.#size < size) return undefined
    if ((this.#chunks[0]?.length ?? 0) < size) this.#chunks = [Buffer.concat(this.#chunks)]
    return this.#chunks[0]
  }
}
