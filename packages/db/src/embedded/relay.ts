import type net from 'node:net'
import type { Engine } from './engine.ts'
import { RelayClient, type Request } from './relay-client.ts'
import { channelOf, encode, isIdle, messagesOf, startupPacket, textAt, typeOf } from './wire.ts'

const UNREAD_LIMIT_BYTES = 8 * 1024 * 1024

/**
 * Lets many connections share the engine's one session. A client holds the session from its first message until the
 * engine reports that no transaction is open; the others wait their turn.
 */
export class Relay {
  readonly #greeting: Buffer
  /** In the order of their turns. */
  readonly #clients = new Set<RelayClient>()
  /** What to tidy in the session once nobody holds it. */
  readonly #chores: Buffer[] = []
  #holder: RelayClient | null = null
  #nextId = 0
  #closed = false

  constructor(private readonly engine: Engine) {
    this.#greeting = engine.run(startupPacket())
  }

  accept(socket: net.Socket): void {
    if (this.#closed) {
      socket.destroy()
      return
    }
    const client = new RelayClient(socket, this.#nextId++, this.#greeting)
    this.#clients.add(client)
    socket.on('data', (chunk) => this.#receive(client, chunk))
    socket.on('drain', () => this.#serve())
    socket.on('error', () => socket.destroy())
    socket.on('close', () => this.#remove(client))
  }

  close(): void {
    this.#closed = true
    for (const client of this.#clients) client.socket.destroy()
    if (this.#holder) this.#rollBack()
  }

  #receive(client: RelayClient, chunk: Buffer): void {
    try {
      client.receive(chunk)
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      client.socket.destroy()
    }
    this.#serve()
  }

  #serve(): void {
    while (!this.#closed) {
      if (!this.#holder) for (const chore of this.#chores.splice(0)) this.engine.run(chore)
      const client = this.#holder ?? [...this.#clients].find((waiting) => waiting.runnable)
      const request = client?.runnable && client.take()
      if (!request) return
      this.#clients.delete(client)
      this.#clients.add(client)
      this.#run(client, request)
    }
  }

  #run(client: RelayClient, request: Request): void {
    this.#holder = client
    const answer = this.engine.run(request.messages)
    const notifications: Buffer[] = []
    for (const message of messagesOf(answer)) {
      const type = typeOf(message)
      if (type === 'A') notifications.push(message)
      else if (type === 'Z' && isIdle(message)) this.#holder = null
      else if (type === 'C' && request.channels.length > 0) this.#noteListening(client, textAt(message), request)
    }
    const own = notifications.length > 0 ? withoutNotifications(answer) : answer
    if (client.socket.writable) client.socket.write(own)
    for (const notification of notifications) this.#notify(notification)
  }

  #noteListening(client: RelayClient, command: string, request: Request): void {
    if (command !== 'LISTEN' && command !== 'UNLISTEN') return
    const channel = request.channels.shift()
    if (!channel) client.channels.clear()
    else if (command === 'LISTEN') client.channels.add(channel)
    else client.channels.delete(channel)
    if (command === 'UNLISTEN') this.#listenAgain()
  }

  /** The session listens for everyone, so one client's leaving must not deafen the others. */
  #listenAgain(): void {
    const channels = new Set([...this.#clients].flatMap((client) => [...client.channels]))
    const statements = [...channels].map((channel) => `listen "${channel.replaceAll('"', '""')}";`)
    this.#chores.push(encode('Q', `unlisten *;${statements.join('')}\0`))
  }

  #notify(notification: Buffer): void {
    const channel = channelOf(notification)
    for (const { socket, channels } of this.#clients) {
      if (!channels.has(channel) || !socket.writable) continue
      if (socket.writableLength > UNREAD_LIMIT_BYTES) socket.destroy()
      else socket.write(notification)
    }
  }

  #remove(client: RelayClient): void {
    this.#clients.delete(client)
    if (this.#closed) return
    if (this.#holder === client) this.#rollBack()
    const closes = client.statements.map((name) => encode('C', `S${name}\0`))
    if (closes.length > 0) this.#chores.push(Buffer.concat([...closes, encode('S')]))
    if (client.channels.size > 0) this.#listenAgain()
    this.#serve()
  }

  /** A bare Sync would commit the first half of a batch, so a statement that cannot be parsed goes before it. */
  #rollBack(): void {
    this.engine.run(Buffer.concat([encode('P', '\0abandoned\0\0\0'), encode('S')]))
    this.engine.run(encode('Q', 'rollback\0'))
    this.#holder = null
  }
}

function withoutNotifications(answer: Buffer): Buffer {
  return Buffer.concat([...messagesOf(answer)].filter((message) => typeOf(message) !== 'A'))
}
