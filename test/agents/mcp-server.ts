import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { SSEServerTransport } from '@modelcontextprotocol/sdk/server/sse.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import { CallToolRequestSchema, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js'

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

/** An MCP server that lists these tools as they are, and notes each call. Over SSE it refuses streamable HTTP. */
export async function startToolServer(tools: object[], kind: 'http' | 'sse' = 'http') {
  const authorization = `Bearer ${randomUUID()}`
  const calls: object[] = []
  const streams = new Map<string, SSEServerTransport>()
  function connect(transport: SSEServerTransport | StreamableHTTPServerTransport) {
    const mcp = new Server({ name: 'sample', version: '1.0.0' }, { capabilities: { tools: {} } })
    mcp.setRequestHandler(ListToolsRequestSchema, () => ({ tools }))
    mcp.setRequestHandler(CallToolRequestSchema, ({ params }) => {
      calls.push({ name: params.name, arguments: params.arguments })
      return { content: [{ type: 'text', text: 'Called.' }] }
    })
    return mcp.connect(transport)
  }
  const server = http.createServer(async (request, response) => {
    if (request.headers.authorization !== authorization) return void response.writeHead(401).end()
    const stream = streams.get(request.url?.split('sessionId=')[1] ?? '')
    if (stream) return stream.handlePostMessage(request, response)
    if (request.method !== (kind === 'sse' ? 'GET' : 'POST')) return void response.writeHead(405).end()
    if (kind === 'sse') {
      const transport = new SSEServerTransport('/messages', response)
      streams.set(transport.sessionId, transport)
      return connect(transport)
    }
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined })
    await connect(transport)
    await transport.handleRequest(request, response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/events`
  return { entry: { url, headers: { authorization } }, calls, close: () => server.close().closeAllConnections() }
}
