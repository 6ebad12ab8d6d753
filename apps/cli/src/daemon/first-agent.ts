import type { Api } from '@tenuto/client'
import { color, note } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'

/** Says how to get an agent, if none is installed. */
export async function adviseOnFirstAgent(api: Api): Promise<void> {
  const agents = printableData((await api.listAgents()).items)
  if (agents.some((agent) => agent.available)) return
  const ways = agents.flatMap((agent) => (agent.install ? [[`  ${agent.name}`, color.dim(agent.install)]] : []))
  note(`\nNo coding agent is installed yet. Any one of these will do:\n${table(ways)}`)
  note(`Or look around first, with no account: ${color.cyan('tenuto demo')}`)
}
