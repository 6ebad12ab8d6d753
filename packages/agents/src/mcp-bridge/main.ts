// An MCP server on stdio that passes every message on to one over HTTP or SSE, for agents that do not speak that.
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js'
import { ErrorCode, isJSONRPCRequest, type JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js'
import { readBridgeTarget } from './entry.ts'
import { RemoteTransport } from './remote-transport.ts'

const target = readBridgeTarget(process.env)
if (!target) {
  process.stderr.write('This program is started by Tenuto, which tells it the server to reach.\n')
  process.exit(2)
}
const agent = new StdioServerTransport()
const server = new RemoteTransport(target)

/** A request that cannot be delivered is answered, so that the agent does not wait for ever. */
async function forward(message: JSONRPCMessage): Promise<void> {
  try {
    await server.send(message)
  } catch (error) {
    if (!isJSONRPCRequest(message)) return
    const text = `The MCP server could not be reached: ${error instanceof Error ? error.message : error}`
    await agent.send({ jsonrpc: '2.0', id: message.id, error: { code: ErrorCode.InternalError, message: text } })
  }
}

agent.onmessage = (message) => void forward(message)
server.onmessage = (message) => {
  const version = 'result' in message && message.result.protocolVersion
  if (typeof version === 'string') server.setProtocolVersion(version)
  void agent.send(message)
}
server.onerror = (error) => process.stderr.write(`${error.message}\n`)
// An agent takes the end of this process for the end of the server, and fails the calls that still wait.
server.onclose = () => void agent.close().then(() => process.stdin.destroy())
process.stdin.on('end', () => void server.close())
await server.start()
await agent.start()
