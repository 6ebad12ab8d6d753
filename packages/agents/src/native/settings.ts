import type { Access, AgentInfo } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import type { AgentDefinition } from '../definitions.ts'

/** The agent that exists with no entry. */
export const BUILT_IN = 'tenuto'

const MOST_STEPS = 200
const TOOL_CALLS = { write: 500, read_only: 50 }

export interface Limits {
  steps: number
  toolCalls: number
}

export function limitsOf({ entry }: AgentDefinition, access: Access): Limits {
  return {
    steps: Math.min(entry.steps ?? MOST_STEPS, MOST_STEPS),
    toolCalls: (access === 'write' ? entry.tool_calls : entry.read_only_tool_calls) ?? TOOL_CALLS[access],
  }
}

/** It fails closed: only the user's own `sandbox = "none"` lets a command run outside the sandbox. */
export function shellOf(
  agent: AgentDefinition,
  sandbox: Sandbox,
): { state: AgentInfo['shell']; problem: string | null } {
  if (sandbox.turnedOff || !agent.guard) return { state: 'unsandboxed', problem: null }
  if (sandbox.available) return { state: 'sandboxed', problem: null }
  const remedy = 'Or set sandbox = "none" in config.toml to run commands with no sandbox.'
  return { state: 'refused', problem: `The shell is refused, as there is no sandbox. ${sandbox.reason} ${remedy}` }
}
