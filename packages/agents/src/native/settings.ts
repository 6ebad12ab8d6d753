import type { Access, AgentInfo } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { isContained } from '../container/choice.ts'
import type { AgentDefinition } from '../definitions.ts'

/** The agent that exists with no entry. */
export const BUILT_IN = 'tenuto'

export const MOST_STEPS = 200
const TOOL_CALLS = { write: 500, read_only: 50 }

/** The tools with no `_` in their names. Those of an MCP server have one, and are known only once it runs. */
const PLAIN_TOOLS = 'read grep glob write edit shell plan question skill delegate notify'.split(' ')

/** What is wrong with a list of tools, which would otherwise leave the agent without one in silence. */
export function toolListProblem(tools: string[] = []): string | null {
  const unknown = tools.filter((name) => /^[a-z]+(\(|$)/i.test(name) && !PLAIN_TOOLS.includes(name.toLowerCase()))
  if (unknown.length === 0) return null
  return `there is no tool ${unknown.join(' or ')}; expected ${PLAIN_TOOLS.join(', ')}, web_fetch or SERVER_TOOL`
}

export interface Limits {
  steps: number
  toolCalls: number
}

export function limitsOf({ entry }: AgentDefinition, access: Access, stepsOfTurn?: number | null): Limits {
  return {
    steps: Math.min(entry.steps ?? MOST_STEPS, stepsOfTurn ?? MOST_STEPS, MOST_STEPS),
    toolCalls: (access === 'write' ? entry.tool_calls : entry.read_only_tool_calls) ?? TOOL_CALLS[access],
  }
}

/** It fails closed: only the user's own `sandbox = "none"` lets a command run outside the sandbox. */
export function shellOf(
  agent: AgentDefinition,
  sandbox: Sandbox,
  isConfined = false,
): { state: AgentInfo['shell']; problem: string | null } {
  if (isContained(agent, sandbox)) return { state: 'sandboxed', problem: null }
  if (!isConfined && (sandbox.turnedOff || !agent.guard)) return { state: 'unsandboxed', problem: null }
  if (sandbox.available) return { state: 'sandboxed', problem: null }
  const remedy = isConfined
    ? 'This project has members, so it needs one.'
    : 'Or set sandbox = "none" in config.toml to run commands with no sandbox.'
  return { state: 'refused', problem: `The shell is refused, as there is no sandbox. ${sandbox.reason} ${remedy}` }
}
