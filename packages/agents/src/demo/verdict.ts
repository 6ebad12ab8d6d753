import type * as acp from '@agentclientprotocol/sdk'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { OWN_SERVER } from '../own-tools.ts'
import { readFile } from './lines.ts'
import type { Stage } from './stage.ts'

const VERDICT_TOOL = 'submit_review'
const LIMITER = 'src/rate-limit.js'

export function asksForVerdict(prompt: string): boolean {
  return prompt.includes(`calling the tool \`${VERDICT_TOOL}\``)
}

/** The review gate's scene. The script knows one fault: a rate limiter that keeps its finished windows. */
export async function playVerdict(stage: Stage, servers: acp.McpServer[]): Promise<void> {
  const limiter = readFile(stage.cwd, LIMITER)
  if (limiter !== null) await stage.read(LIMITER)
  const leaks = limiter !== null && !limiter.includes('#windows.delete')
  const reason = stage.lines(leaks ? 'review: opening' : 'gate: approved') || stage.lines('gate: missing')
  await stage.say(reason)
  await submitVerdict(
    servers,
    leaks
      ? { outcome: 'rejected', reason, missing_work: [stage.lines('gate: missing')] }
      : { outcome: 'approved', reason },
  )
}

async function submitVerdict(servers: acp.McpServer[], verdict: Record<string, unknown>): Promise<void> {
  const server = servers.find(({ name }) => name === OWN_SERVER)
  if (!server || !('url' in server)) throw new Error(`This session was not given the MCP server "${OWN_SERVER}".`)
  const headers = Object.fromEntries(server.headers.map(({ name, value }) => [name, value]))
  const client = new Client({ name: 'tenuto-demo', version: '1' })
  await client.connect(new StreamableHTTPClientTransport(new URL(server.url), { requestInit: { headers } }))
  try {
    const { isError, content } = await client.callTool({ name: VERDICT_TOOL, arguments: verdict })
    if (isError) throw new Error(`The verdict was refused: ${JSON.stringify(content)}`)
  } finally {
    await client.close()
  }
}
