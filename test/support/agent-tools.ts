import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import type { PuppetTurn } from './puppet.ts'

async function withClient<Result>(turn: PuppetTurn, use: (client: Client) => Promise<Result>): Promise<Result> {
  const { url, headers } = turn.session.mcpServers.find((server) => server.name === 'tenuto')
  const requestInit = { headers: Object.fromEntries(headers.map(({ name, value }) => [name, value])) }
  const client = new Client({ name: 'test', version: '0' })
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }))
  return use(client).finally(() => client.close())
}

/** Calls one of Tenuto's tools as the agent of this turn, and gives what that agent reads. */
export function callTool(turn: PuppetTurn, name: string, input: Record<string, unknown>): Promise<string> {
  return withClient(turn, async (client) => {
    const { content } = await client.callTool({ name, arguments: input })
    return (content as { text: string }[]).map(({ text }) => text).join('')
  })
}

export function toolNames(turn: PuppetTurn): Promise<string[]> {
  return withClient(turn, async (client) => (await client.listTools()).tools.map(({ name }) => name))
}

/** A `[[hooks]]` table whose command is a shell script. */
export function hook(name: string, event: string, script: string, more = '', table = 'hooks'): string {
  return `[[${table}]]\nname = "${name}"\nevent = "${event}"\ncommand = "sh"\nargs = ${JSON.stringify(['-c', script])}\n${more}\n`
}
