import type net from 'node:net'
import { insertText, MessageReader, PROTOCOL_3, sqlOf, statementOffset, textAt, typeOf } from './wire.ts'

/** Messages up to one that asks for an answer. They go to the engine in one call. */
export interface Request {
  messages: Buffer
  /** The channel of each LISTEN and UNLISTEN among them, in order. Null stands for `UNLISTEN *`. */
  channels: (string | null)[]
}

const ENCRYPTION_REQUESTS = new Set([80_877_103, 80_877_104])
/** Sync, Query and Flush. */
const ASKS_FOR_ANSWER = 'SQH'
/** With Parse, Bind, Describe, Execute and Close. Any other message would end the session that everyone shares. */
const KNOWN = `${ASKS_FOR_ANSWER}PBDEC`
const QUEUE_LIMIT_BYTES = 1024 * 1024
const LISTEN_STATEMENT = /^\s*(?:un)?listen\s+(?:"((?:[^"]|"")+)"|(\w+)|\*)\s*;?\s*$/i

/** One connection to the relay: what it has asked, and what it would own if it had a session to itself. */
export class RelayClient {
  readonly channels = new Set<string>()
  readonly #prefix: string
  readonly #reader = new MessageReader()
  /** Each prepared statement, with its channel if it is a LISTEN or UNLISTEN. */
  readonly #statements = new Map<string, string | null | undefined>()
  readonly #requests: Request[] = []
  #partial: { messages: Buffer[]; channels: Request['channels'] } = { messages: [], channels: [] }
  #queuedBytes = 0
  #phase: 'startup' | 'running' = 'startup'

  constructor(
    readonly socket: net.Socket,
    id: number,
    private readonly greeting: Buffer,
  ) {
    this.#prefix = `${id}_`
  }

  /** A client that does not read its answers gets no more of them. */
  get runnable(): boolean {
    return this.#requests.length > 0 && !this.socket.destroyed && !this.socket.writableNeedDrain
  }

  /** The names that its prepared statements have in the shared session. */
  get statements(): string[] {
    return [...this.#statements.keys()].filter(Boolean).map((name) => this.#prefix + name)
  }

  /** Throws on bytes that are not the protocol. */
  receive(chunk: Buffer): void {
    this.#reader.push(chunk)
    for (let message = this.#reader.next(this.#phase); message; message = this.#reader.next(this.#phase)) {
      if (this.#phase === 'startup') this.#greet(message.readInt32BE(4))
      else if (typeOf(message) === 'X') this.socket.end()
      else this.#collect(message)
    }
    if (this.#queuedBytes > QUEUE_LIMIT_BYTES) this.socket.pause()
  }

  take(): Request | undefined {
    const request = this.#requests.shift()
    this.#queuedBytes -= request?.messages.length ?? 0
    if (this.#queuedBytes <= QUEUE_LIMIT_BYTES) this.socket.resume()
    return request
  }

  #greet(code: number): void {
    if (code === PROTOCOL_3) {
      this.#phase = 'running'
      this.socket.write(this.greeting)
    } else if (ENCRYPTION_REQUESTS.has(code)) {
      this.socket.write('N')
    } else {
      // A request to cancel, most likely. A running query holds this process, so there is never one to cancel.
      this.socket.end()
    }
  }

  #collect(message: Buffer): void {
    const type = typeOf(message)
    if (!KNOWN.includes(type)) throw new RangeError(`The relay takes no message of type ${message[0]}`)
    const offset = statementOffset(message)
    const name = offset === null ? '' : textAt(message, offset)
    if (type === 'P') this.#statements.set(name, listenedChannel(sqlOf(message)))
    if (type === 'C' && name) this.#statements.delete(name)
    const channel =
      type === 'Q' ? listenedChannel(sqlOf(message)) : type === 'B' ? this.#statements.get(name) : undefined
    if (channel !== undefined) this.#partial.channels.push(channel)
    this.#partial.messages.push(offset !== null && name ? insertText(message, offset, this.#prefix) : message)
    if (!ASKS_FOR_ANSWER.includes(type)) return

    const messages = Buffer.concat(this.#partial.messages)
    this.#requests.push({ messages, channels: this.#partial.channels })
    this.#queuedBytes += messages.length
    this.#partial = { messages: [], channels: [] }
  }
}

function listenedChannel(sql: string): string | null | undefined {
  const match = LISTEN_STATEMENT.exec(sql)
  if (!match) return undefined
  return match[1]?.replaceAll('""', '"') ?? match[2]?.toLowerCase() ?? null
}
