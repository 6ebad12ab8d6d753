import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'

/** Gives a function that has an agent call a tool in a turn, and gives what it read. */
export function toolCaller(tenuto, puppet) {
  return async (chatId, name, args, agent = 'alpha') => {
    let answer = ''
    const play = puppet.play(async (turn) => {
      const { url, headers } = turn.session.mcpServers.find((server) => server.name === 'tenuto')
      const requestInit = { headers: Object.fromEntries(headers.map(({ name, value }) => [name, value])) }
      const client = new Client({ name: 'test', version: '0' })
      await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }))
      answer = JSON.stringify(await client.callTool({ name, arguments: args }).catch(String))
      await client.close()
    })
    await tenuto.turn(chatId, play, { agent })
    return answer
  }
}
