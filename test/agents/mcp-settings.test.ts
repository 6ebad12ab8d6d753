import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { startToolServer } from './mcp-server.ts'

const server = await startToolServer([{ name: 'ping', inputSchema: { type: 'object' } }], 'sse')
afterAll(server.close)
const { tenuto, puppet } = await stageInProcess(
  `[mcp_servers.events]\nurl = "\${EVENTS_URL}"\ntype = "sse"\nheaders = { authorization = "\${EVENTS_KEY}" }\n` +
    `[mcp_servers.keyless]\ncommand = "serve"\nenv = { KEY = "\${NO_SUCH_KEY}" }\n`,
  { EVENTS_URL: server.entry.url, EVENTS_KEY: server.entry.headers.authorization },
)

test("an agent with no SSE reaches such a server by the daemon's variables, and one that lacks a variable is left out", async () => {
  const { id } = await tenuto.newChat()
  await tenuto.turn(id, puppet.says('Hi.'))
  const { mcpServers } = puppet.turns.at(-1).session
  expect(mcpServers.map(({ name }) => name)).toEqual(['events', 'tenuto'])
  const reply = (await tenuto.api.listMessages({ id })).items.find(({ role }) => role === 'assistant')
  expect(reply.parts).toContainEqual(
    expect.objectContaining({ code: 'mcp_failed', text: expect.stringMatching(/keyless.*NO_SUCH_KEY/) }),
  )

  const [{ command, args, env }] = mcpServers
  const client = new Client({ name: 'test', version: '1.0.0' })
  onTestFinished(() => client.close())
  await client.connect(
    new StdioClientTransport({ command, args, env: Object.fromEntries(env.map(({ name, value }) => [name, value])) }),
  )
  await client.callTool({ name: 'ping', arguments: {} })
  expect(server.calls).toEqual([{ name: 'ping', arguments: {} }])
})
