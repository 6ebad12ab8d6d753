import { type McpServerConfig, messageOf, within } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { expandServers } from './mcp-variables.ts'
import type { McpConnection, ToolAnswer } from './native/tools/mcp-connection.ts'

/** The daemon's own connection to one of the user's MCP servers. It is made at the first call, and again once lost. */
export class McpClient {
  #connection: Promise<McpConnection> | null = null
  readonly #closed = new AbortController()

  constructor(
    private readonly sandbox: Sandbox,
    private readonly cwd: string,
    private readonly name: string,
    private readonly server: McpServerConfig,
  ) {}

  /** Rejects unless the server can be reached and offers these tools. */
  async require(tools: string[]): Promise<void> {
    const connection = await this.#connect()
    const missing = tools.filter((tool) => !connection.tools.includes(tool))
    if (missing.length === 0) return
    await connection.close()
    throw new Error(`The server does not offer ${missing.join(' or ')}.`)
  }

  /** The time includes that of connecting, which goes on for the next call. */
  call(tool: string, input: Record<string, unknown>, timeoutMs: number): Promise<ToolAnswer> {
    const answer = this.#connect().then((connection) => connection.call(tool, input, timeoutMs))
    return within(timeoutMs, answer, () => {
      throw new Error(`${tool} gave no answer in ${timeoutMs} ms.`)
    })
  }

  async close(): Promise<void> {
    this.#closed.abort()
    await (await this.#connection?.catch(() => null))?.close()
  }

  #connect(): Promise<McpConnection> {
    const forget = (): void => {
      if (this.#connection === connection) this.#connection = null
    }
    const connection: Promise<McpConnection> =
      this.#connection ??
      this.#open(forget).catch((cause: unknown) => {
        forget()
        throw new Error(`The server cannot be reached: ${messageOf(cause)}`, { cause })
      })
    this.#connection = connection
    return connection
  }

  async #open(onLost: () => void): Promise<McpConnection> {
    const { openConnection } = await import('./native/tools/mcp-connection.ts')
    const { signal } = this.#closed
    signal.throwIfAborted()
    const { servers, notices } = expandServers({ [this.name]: this.server }, process.env, {})
    const server = servers[this.name]
    if (!server) throw new Error(notices[0]?.text)
    // Like a hook, it is the user's own program, and no agent starts it.
    const start: Parameters<typeof openConnection>[1] = (command) =>
      this.sandbox.spawn({ ...command, cwd: this.cwd, policy: { kind: 'none' } })
    return openConnection(server, start, signal, onLost)
  }
}
