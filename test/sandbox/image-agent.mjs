// An ACP agent for an image that has only Node. It answers with where it runs, and the tools of Tenuto's that it reaches.
import { spawn } from 'node:child_process'
import fs from 'node:fs'
import { createInterface } from 'node:readline'

const line = (message) => `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`
let servers = []

async function toolsOf({ command, args }) {
  const server = spawn(command, args)
  const clientInfo = { name: 'image-agent', version: '1' }
  const params = { protocolVersion: '2025-03-26', capabilities: {}, clientInfo }
  server.stdin.write(line({ id: 1, method: 'initialize', params }))
  for await (const text of createInterface({ input: server.stdout })) {
    const { id, result } = JSON.parse(text)
    if (id === 1)
      server.stdin.write(line({ method: 'notifications/initialized' }) + line({ id: 2, method: 'tools/list' }))
    if (id !== 2) continue
    server.stdin.end()
    return result.tools.map(({ name }) => name)
  }
}

const methods = {
  initialize: () => ({ protocolVersion: 1, agentCapabilities: { mcpCapabilities: { http: true } } }),
  'session/new'({ mcpServers }) {
    servers = mcpServers
    return { sessionId: 'only' }
  },
  async 'session/prompt'({ sessionId }) {
    const tools = await toolsOf(servers.find(({ name }) => name === 'tenuto'))
    const text = JSON.stringify({ isInImage: fs.existsSync('/etc/check-image'), tools, servers })
    const update = { sessionUpdate: 'agent_message_chunk', content: { type: 'text', text } }
    process.stdout.write(line({ method: 'session/update', params: { sessionId, update } }))
    return { stopReason: 'end_turn' }
  },
}

for await (const text of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(text)
  if (id !== undefined) process.stdout.write(line({ id, result: (await methods[method]?.(params)) ?? {} }))
}
