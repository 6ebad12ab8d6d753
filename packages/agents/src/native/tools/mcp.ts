import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPError } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { ReadBuffer, serializeMessage } from '@modelcontextprotocol/sdk/shared/stdio.js'
import type { Transport } from '@modelcontextprotocol/sdk/shared/transport.js'
import type { CallToolResult, Tool as Listed } from '@modelcontextprotocol/sdk/types.js'
import { type McpServerConfig, messageOf } from '@tenuto/contracts'
import { sha256 } from '@tenuto/formats/digest'
import type { Policy, Sandbox, SandboxedProcess } from '@tenuto/sandbox'
import { onAbort } from '../../abortable.ts'
import type { SessionRequest } from '../../backend.ts'
import { containerOf } from '../../container/choice.ts'
import { RemoteTransport } from '../../mcp-bridge/remote-transport.ts'
import { DELEGATION_TOOLS, OWN_SERVER } from '../../own-tools.ts'
import { mcpName } from '../../tool-names.ts'
import { portableSchema } from './schema.ts'
import type { Call, Tool } from './tool.ts'
import { unlessSilent } from './unless-silent.ts'

const CONNECT_MS = 20_000
const SILENCE_MS = 10 * 60_000
const LONGEST_NAME = 64
export const MOST_TOOLS = 5000
const LONGEST_COMPLAINT = 600
const SHORTEST_SECRET = 8

/** A session's connections to its MCP servers. One that has died is started again by the next turn. */
export class McpServers {
  readonly #open = new Map<string, { client: Client; tools: Tool[] }>()

  constructor(
    private readonly sandbox: Sandbox,
    private readonly request: SessionRequest,
  ) {}

  /** A server that cannot be reached is reported, and the rest go on without it. */
  async tools(signal: AbortSignal, onProblem: (problem: string) => void): Promise<Tool[]> {
    const lists = Object.entries(this.request.spec.mcpServers).map(async ([name, config]) => {
      try {
        return this.#open.get(name)?.tools ?? (await this.#connect(name, config, signal))
      } catch (error) {
        const cause = withoutSecrets(messageOf(error), config)
        if (!signal.aborted) onProblem(`The MCP server ${name} is left out of this turn: ${cause}`)
        return []
      }
    })
    return (await Promise.all(lists)).flat()
  }

  async close(): Promise<void> {
    await Promise.all([...this.#open.values()].map(({ client }) => client.close()))
  }

  async #connect(name: string, config: McpServerConfig, signal: AbortSignal): Promise<Tool[]> {
    const { client, listed } = await connectTo(config, (command) => this.#start(command), signal)
    try {
      const tools = listed.map((tool) => toolOf(name, tool, client))
      this.#open.set(name, { client, tools })
      client.onclose = (): void => void this.#open.delete(name)
      return tools
    } catch (error) {
      await client.close()
      throw error
    }
  }

  /** It is the user's own program, so it runs under the guard, as it would when another agent starts it. */
  #start({ command, args, env }: Extract<McpServerConfig, { command: string }>): SandboxedProcess {
    const { agent, spec, conditions } = this.request
    const { cwd } = spec
    const container = containerOf(agent, this.sandbox)
    // With the same folders as the shell, so that the two share a container.
    const writable = [cwd, ...(container ? agent.state : [])]
    const protectedPaths = [...spec.protectedPaths, ...(container || conditions.isConfined ? agent.readable : [])]
    const policy: Policy =
      agent.guard || conditions.isConfined ? { kind: 'guard', writable, protectedPaths } : { kind: 'none' }
    return this.sandbox.spawn({ command, args, helpers: args, cwd, env: { ...spec.env, ...env }, policy, container })
  }
}

export type StartServer = (config: Extract<McpServerConfig, { command: string }>) => SandboxedProcess

/** Connects and lists the server's tools. A failure quotes what its process complained of. */
export async function connectTo(
  config: McpServerConfig,
  start: StartServer,
  signal: AbortSignal,
): Promise<{ client: Client; listed: Listed[] }> {
  const client = new Client({ name: 'tenuto', version: '1' })
  let complaint = ''
  const transport =
    'url' in config
      ? new RemoteTransport(config)
      : stdioTransport(start(config), (text) => {
          complaint = (complaint + text).slice(-LONGEST_COMPLAINT)
        })
  const forget = onAbort(signal, () => void transport.close())
  try {
    await unlessSilent(CONNECT_MS, (options) => client.connect(transport, options))
    return { client, listed: await listAll(client) }
  } catch (error) {
    await transport.close()
    throw complaint.trim() ? new Error(`${messageOf(error)}. It said: ${complaint.trim()}`, { cause: error }) : error
  } finally {
    forget()
  }
}

/** An error may quote a server's settings, which hold what was filled in from the daemon's environment. */
export function withoutSecrets(text: string, config: McpServerConfig): string {
  const values =
    'url' in config ? [new URL(config.url).href, ...Object.values(config.headers)] : Object.values(config.env)
  return values
    .flatMap((value) => value.split(/\s+/))
    .filter((word) => word.length >= SHORTEST_SECRET)
    .reduce((rest, word) => rest.replaceAll(word, '[hidden]'), text)
}

async function listAll(client: Client): Promise<Listed[]> {
  if (!client.getServerCapabilities()?.tools) return []
  const tools: Listed[] = []
  let cursor: string | undefined
  do {
    const page = await unlessSilent(CONNECT_MS, (options) => client.listTools({ cursor }, options))
    tools.push(...page.tools)
    cursor = page.tools.length > 0 ? page.nextCursor : undefined
  } while (cursor && tools.length < MOST_TOOLS)
  return tools
}

function toolOf(server: string, { name, description = '', inputSchema }: Listed, client: Client): Tool {
  const isOwn = server === OWN_SERVER
  const { schema, hint } = portableSchema(inputSchema)
  const { parameters, originals } = withSafeKeys(schema)

  async function run(input: unknown, call: Call): Promise<string> {
    if (!isOwn) await call.permit()
    const given = Object.entries(input as object).map(([key, value]) => [originals.get(key) ?? key, value])
    const request = { name, arguments: Object.fromEntries(given) }
    const called = unlessSilent(SILENCE_MS, (options) => client.callTool(request, undefined, options), call.turn)
    const result = (await called.catch(async (error: unknown) => {
      // A server that was restarted no longer knows this connection, so the next turn makes another.
      if (error instanceof StreamableHTTPError && error.code === 404) await client.close()
      throw error
    })) as CallToolResult
    if (result.isError) throw new Error(textOf(result))
    return textOf(result)
  }

  return {
    name: isOwn ? name : safeName(`${server}_${name}`),
    kind: 'other',
    always: isOwn && !DELEGATION_TOOLS.includes(name),
    ...(!isOwn && { server, fullName: mcpName(server, name) }),
    description: `${description}\n\n${hint}`.trim(),
    parameters,
    accept: (input) => ({ title: isOwn ? name : `${server}: ${name}`, run: (call) => run(input, call) }),
  }
}

/** Anthropic refuses an argument with a name such as `$filter` or `page[size]`. `originals` leads back from the new names. */
function withSafeKeys(schema: Record<string, unknown>): { parameters: object; originals: Map<string, string> } {
  const { properties, required } = schema as { properties: object; required?: string[] }
  const safe = (key: string): string => (/^[\w.-]{1,64}$/.test(key) ? key : safeName(key))
  const renamed = Object.fromEntries(Object.entries(properties).map(([key, form]) => [safe(key), form]))
  const originals = new Map(Object.keys(properties).map((key) => [safe(key), key]))
  return { parameters: { ...schema, properties: renamed, required: required?.map(safe) }, originals }
}

/** Providers take few characters in a name, and Gemini no digit first. A digest keeps apart two that had to be changed. */
function safeName(name: string): string {
  if (/^[A-Za-z_][\w-]*$/.test(name) && name.length <= LONGEST_NAME) return name
  const digest = sha256(name, 6)
  return `${name.replace(/[^\w-]|^(?=[\d-])/g, '_').slice(0, LONGEST_NAME - 7)}_${digest}`
}

export function textOf({ content, structuredContent }: CallToolResult): string {
  const pieces = content.map((piece) => {
    if (piece.type === 'text') return piece.text
    if (piece.type === 'resource_link') return piece.uri
    return piece.type === 'resource' && 'text' in piece.resource ? piece.resource.text : `(${piece.type}, not shown)`
  })
  return pieces.join('\n') || JSON.stringify(structuredContent ?? {})
}

/** The SDK's own would start the process outside the sandbox. */
function stdioTransport(child: SandboxedProcess, onLog: (text: string) => void): Transport {
  const buffer = new ReadBuffer()
  const deliver = (): void => {
    for (;;) {
      try {
        const message = buffer.readMessage()
        if (!message) return
        transport.onmessage?.(message)
      } catch (error) {
        transport.onerror?.(error as Error)
      }
    }
  }
  const transport: Transport = {
    async start(): Promise<void> {
      child.stderr.setEncoding('utf8').on('data', onLog)
      child.stdout.on('data', (chunk: Buffer) => {
        try {
          buffer.append(chunk)
          deliver()
        } catch {
          // A line has outgrown the buffer, and the stream cannot be followed any more.
          void child.end()
        }
      })
      void child.exited.then(() => transport.onclose?.())
    },
    send: async (message) => void child.stdin.write(serializeMessage(message)),
    close: () => child.end(),
  }
  return transport
}
