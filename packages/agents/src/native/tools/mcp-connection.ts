import { type CallToolResult, McpError } from '@modelcontextprotocol/sdk/types.js'
import { type McpServerConfig, messageOf } from '@tenuto/contracts'
import { connectTo, type StartServer, textOf, withoutSecrets } from './mcp.ts'
import { unlessSilent } from './unless-silent.ts'

export interface ToolAnswer {
  /** Its structured content, or else its text, read as JSON if it is that. */
  value: unknown
  /** What the tool said, if it answered with an error. */
  refusal?: string
}

export interface McpConnection {
  tools: string[]
  call(tool: string, input: Record<string, unknown>, timeoutMs: number): Promise<ToolAnswer>
  close(): Promise<void>
}

/** For calls that Tenuto makes itself. No error quotes a secret of the server's settings. */
export async function openConnection(
  server: McpServerConfig,
  start: StartServer,
  signal: AbortSignal,
  onLost: () => void,
): Promise<McpConnection> {
  const fail = (error: unknown): never => {
    throw new Error(withoutSecrets(messageOf(error), server))
  }
  const { client, listed } = await connectTo(server, start, signal).catch(fail)
  client.onclose = onLost
  return {
    tools: listed.map(({ name }) => name),
    async call(name, input, timeoutMs): Promise<ToolAnswer> {
      const called = unlessSilent(timeoutMs, (options) =>
        client.callTool({ name, arguments: input }, undefined, options),
      )
      const result = (await called.catch(async (error: unknown) => {
        // Any other error is the transport's, as when a restarted server no longer knows this connection.
        if (!(error instanceof McpError)) await client.close()
        return fail(error)
      })) as CallToolResult
      if (result.isError) return { value: null, refusal: withoutSecrets(textOf(result), server) }
      return { value: result.structuredContent ?? jsonOrText(textOf(result)) }
    },
    close: () => client.close(),
  }
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}
