import type { AgentPool } from '@tenuto/agents'
import { findAgent, TenutoError } from '@tenuto/contracts'

/** As JSON for the chat's row. A misspelt name is refused now, and not found out when a limit is reached. */
export async function fallbackAgents(
  pool: AgentPool,
  projectId: string,
  names?: string[] | null,
): Promise<string | null> {
  if (!names) return null
  const agents = await pool.list(projectId)
  const spelt = names.map((name) => {
    const agent = findAgent(agents, name)
    if (agent) return agent.name
    const known = agents.map((each) => each.name).join(', ')
    throw new TenutoError('unknown_agent', `There is no agent "${name}" to fall back on. Choose from ${known}.`)
  })
  return JSON.stringify([...new Set(spelt)])
}
