import type { SessionSpec } from './session.ts'

/** Tenuto's own MCP server. Its tools never need a permission, and read-only sessions get no other server. */
export const OWN_SERVER = 'tenuto'

/** Through these an agent could use tools that it was not given, so a list of tools must name them. */
export const DELEGATION_TOOLS = ['delegate', 'wait_for_subagents', 'merge_subagent']

export function withOwnServerOnly(spec: SessionSpec): SessionSpec {
  const own = spec.mcpServers[OWN_SERVER]
  return { ...spec, mcpServers: own ? { [OWN_SERVER]: own } : {} }
}
