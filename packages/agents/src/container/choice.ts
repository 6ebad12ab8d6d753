import type { Sandbox, SpawnRequest } from '@tenuto/sandbox'
import type { AgentDefinition } from '../definitions.ts'
import { PROVIDER_KEYS } from '../logins.ts'

/** Whether its program runs in a container; for the built-in agent, its commands and MCP servers. */
export function isContained({ entry }: AgentDefinition, sandbox: Sandbox): boolean {
  return entry.sandbox ? entry.sandbox === 'container' : sandbox.usesContainers
}

export function containerOf(agent: AgentDefinition, sandbox: Sandbox, once = false): SpawnRequest['container'] {
  return isContained(agent, sandbox) && { network: agent.entry.network ?? sandbox.containers.settings.network, once }
}

/** Why an agent with a program of its own cannot run in the container that it is meant for, or null. */
export function whyNotInImage({ name, backend, command, entry }: AgentDefinition, sandbox: Sandbox): string | null {
  const { problem, settings } = sandbox.containers
  const outside = `set agents.${name}.sandbox = "auto" to run it on this host`
  if (backend === 'opencode') {
    return `Its server cannot run in a container. Add an agent with command = "opencode" and args = ["acp"] and backend = "acp", or ${outside}.`
  }
  if (sandbox.containers.has(command) === false) {
    return `The image ${settings.image} has no ${command}. Add it to the image, or ${outside}.`
  }
  // One that the user has set up is tried all the same, since the problem may have been mended.
  return Object.keys(entry).length === 0 ? problem : null
}

/** The variables that say where an agent keeps its state. */
export function stateVariables({ preset }: AgentDefinition): string[] {
  return (preset?.state ?? []).flatMap((template) => /^\$(\w+)/.exec(template)?.[1] ?? [])
}

/** A container has none of the daemon's variables but these, with which an agent signs in. */
export function loginVariables(agent: AgentDefinition, withheld: string[]): Record<string, string> {
  const names = [...PROVIDER_KEYS, 'CLAUDE_CODE_OAUTH_TOKEN', ...stateVariables(agent)]
  const present = names.flatMap((name) => (process.env[name] ? [[name, process.env[name]] as const] : []))
  return Object.fromEntries(present.filter(([name]) => !withheld.includes(name)))
}
