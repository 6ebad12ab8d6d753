import { SSEClientTransport, SseError } from '@modelcontextprotocol/sdk/client/sse.js'
import { StreamableHTTPClientTransport, StreamableHTTPError } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import type { Transport, TransportSendOptions } from '@modelcontextprotocol/sdk/shared/transport.js'
import type { JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js'
import { patientFetch } from '../patient-fetch.ts'
import type { HttpServer } from './entry.ts'

/** How a server that speaks only SSE answers a first POST. */
const NOT_STREAMABLE = [400, 404, 405]

/** A connection to a server by its URL: streamable HTTP, or SSE if the server refuses that or is set to it. */
export class RemoteTransport implements Transport {
  onmessage?: Transport['onmessage']
  onerror?: Transport['onerror']
  onclose?: Transport['onclose']
  #inner: Transport | null = null
  #opened: Promise<void> | null = null
  #isClosed = false

  constructor(private readonly server: HttpServer) {}

  /** The first message makes the connection, since its answer tells which kind the server takes. */
  async start(): Promise<void> {}

  async send(message: JSONRPCMessage, options?: TransportSendOptions): Promise<void> {
    if (this.#opened) return this.#opened.then(() => this.#inner?.send(message, options))
    this.#opened = this.#open(message).catch((error: unknown) => {
      this.#opened = null
      throw error
    })
    return this.#opened
  }

  setProtocolVersion(version: string): void {
    this.#inner?.setProtocolVersion?.(version)
  }

  async close(): Promise<void> {
    if (this.#isClosed) return
    this.#isClosed = true
    await this.#inner?.close()
    this.onclose?.()
  }

  async #open(first: JSONRPCMessage): Promise<void> {
    if (this.server.type === 'sse') return this.#try(SSEClientTransport, first)
    try {
      await this.#try(StreamableHTTPClientTransport, first)
    } catch (error) {
      if (!(error instanceof StreamableHTTPError && NOT_STREAMABLE.includes(error.code ?? 0))) throw error
      await this.#try(SSEClientTransport, first).catch(() => Promise.reject(error))
    }
  }

  async #try(
    Kind: typeof SSEClientTransport | typeof StreamableHTTPClientTransport,
    first: JSONRPCMessage,
  ): Promise<void> {
    if (this.#isClosed) throw new Error('the connection is closed')
    const { url, headers } = this.server
    const inner: Transport = new Kind(new URL(url), { requestInit: { headers }, fetch: patientFetch })
    this.#inner = inner
    inner.onmessage = (message): void => this.onmessage?.(message)
    try {
      await inner.start()
      await inner.send(first)
    } catch (error) {
      await inner.close()
      throw error
    }
    inner.onerror = (error): void => {
      this.onerror?.(error)
      // The session ends with its stream. Left open, the SDK would join a new one that it never initialises.
      if (error instanceof SseError) void this.close()
    }
  }
}
