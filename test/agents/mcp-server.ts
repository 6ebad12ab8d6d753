import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'

/** An MCP server over HTTP with one tool, `recall`, which answers only to its credential. */
export async function startMcpServer(readOnlyHint = false) {
  const authorization = `Bearer ${randomUUID()}`
  const answer = `recalled-${randomUUID()}`
  const server = http.createServer(async (request, response) => {
    if (request.headers.authorization !== authorization) return void response.writeHead(401).end()
    if (request.method !== 'POST') return void response.writeHead(405).end()
    const mcp = new McpServer({ name: 'sample', version: '1.0.0' })
    mcp.registerTool('recall', { description: 'Recalls a word', annotations: { readOnlyHint } }, () => ({
      content: [{ type: 'text', text: answer }],
    }))
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined })
    await mcp.connect(transport)
    await transport.handleRequest(request, response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/mcp`
  return { entry: { url, headers: { authorization } }, answer, close: () => server.close().closeAllConnections() }
}
