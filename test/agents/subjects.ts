import { setTimeout as sleep } from 'node:timers/promises'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { type Model, type Step, startModel } from '../support/model.ts'
import { opencodeEntry } from '../support/opencode.ts'
import { type PuppetTurn, startPuppet } from '../support/puppet.ts'

export type Call =
  | { tool: 'shell'; command: string }
  | { tool: 'read'; file: string }
  | { tool: 'write'; file: string; content: string }
  | { tool: 'recall'; server: string }

/** One step of a turn, in words that fit any agent. Paths are absolute. */
export interface Act extends Pick<Step, 'reasoning' | 'text' | 'wordMs' | 'status'> {
  call?: Call
}

/** An agent that the contract can be run against. */
export interface Subject {
  /** A parsed config.toml in which the agent has the subject's name. */
  config: object
  /** Gives the prompt on which the agent does this. */
  script(acts: Act[]): string
  /** All that the agent knew at its latest step: the session's prompts, replies and tool results. */
  knows(): string
  /** For an agent with a model: the whole of its latest request, with the system prompt and the tools. */
  instructions?(): string
  close(): Promise<void>
}

/** The agent's own name and arguments for a call. */
export type ToolNames = (call: Call) => { name: string; args: object }

/** Any agent that takes its turns from `model`. */
export function modelSubject(model: Model, config: object, toolOf: ToolNames): Subject {
  return {
    config,
    script: (acts) => model.script(acts.map(({ call, ...step }) => ({ ...step, tools: call && [toolOf(call)] }))),
    knows: () => JSON.stringify(model.requests.at(-1)?.messages.filter(({ role }) => role !== 'system')),
    instructions: () => JSON.stringify(model.requests.at(-1)),
    close: () => model.close(),
  }
}

export const opencodeTools: ToolNames = (call) => {
  if (call.tool === 'shell') return { name: 'bash', args: { command: call.command, description: 'Run it' } }
  if (call.tool === 'read') return { name: 'read', args: { filePath: call.file } }
  if (call.tool === 'write') return { name: 'write', args: { filePath: call.file, content: call.content } }
  return { name: `${call.server}_recall`, args: {} }
}

export async function opencodeSubject(env: Record<string, string> = {}): Promise<Subject> {
  const model = await startModel()
  const entry = opencodeEntry(model.url)
  return modelSubject(model, { agents: { opencode: { ...entry, env: { ...entry.env, ...env } } } }, opencodeTools)
}

export async function puppetSubject(): Promise<Subject> {
  const puppet = await startPuppet()
  const play = async (turn: PuppetTurn, acts: Act[]) => {
    for (const { reasoning, text = '', wordMs = 0, call } of acts) {
      if (reasoning) turn.think(reasoning)
      for (const word of text.split(/(?<= )/)) {
        if (turn.response.stopReason === 'cancelled') return
        turn.say(word)
        await sleep(wordMs)
      }
      if (call) await Promise.race([playCall(turn, call), turn.cancelled])
    }
    turn.response.usage = { inputTokens: 10, outputTokens: 5, totalTokens: 15 }
  }
  return {
    config: { agents: { puppet: puppet.entry('puppet') } },
    script: (acts) => puppet.play((turn) => play(turn, acts)),
    knows() {
      const session = puppet.turns.at(-1)?.session
      const prompts = puppet.turns.filter((turn) => turn.session === session).map((turn) => turn.prompt)
      return JSON.stringify([prompts, session?.history])
    },
    close: () => puppet.close(),
  }
}

async function playCall(turn: PuppetTurn, call: Call): Promise<void> {
  if (call.tool === 'read') return turn.tool('read', 'Read').finish((await turn.sh(`cat '${call.file}'`)).output)
  if (call.tool === 'recall') return recall(turn, call.server)
  const [kind, command, paths] =
    call.tool === 'shell'
      ? ['execute', call.command, []]
      : ['edit', `printf %s '${call.content}' > '${call.file}'`, [call.file]]
  const tool = turn.tool(kind, command)
  if ((await turn.ask(kind, command, { paths })) !== 'allow_once') return tool.finish('Refused', 'failed')
  tool.finish((await turn.sh(command)).output)
}

async function recall(turn: PuppetTurn, name: string): Promise<void> {
  const server = turn.session.mcpServers.find((each) => each.name === name)
  const title = `mcp__${name}__recall`
  const tool = turn.tool('other', title)
  if (!server || (await turn.ask('other', title)) !== 'allow_once') return tool.finish('Refused', 'failed')
  const headers = server.headers.map((header) => [header.name, header.value])
  const client = new Client({ name: 'puppet', version: '1.0.0' })
  await client.connect(new StreamableHTTPClientTransport(new URL(server.url), { requestInit: { headers } }))
  tool.finish(JSON.stringify(await client.callTool({ name: 'recall' })))
  await client.close()
}
