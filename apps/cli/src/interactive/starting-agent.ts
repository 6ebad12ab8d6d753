import type { Api } from '@tenuto/client'
import { type AgentInfo, type Chat, MANAGER, TenutoError, withManager } from '@tenuto/contracts'
import { adviseOnFirstAgent } from '../agents/agents.ts'
import { everyItem } from '../connection/pages.ts'

/** The one that was asked for, else the chat's latest if it is still there, else the default. */
export async function startingAgent(
  api: Api,
  asked: string | undefined,
  { agent: last, managed, project_id }: Chat,
): Promise<AgentInfo> {
  const latest = managed ? MANAGER : last
  const agents = withManager(await everyItem((page) => api.listAgents({ ...page, project_id })), { least: 1 })
  const usable = agents.filter(({ available }) => available)
  const agent =
    asked === undefined
      ? (usable.find(({ name }) => name === latest) ?? usable.find(({ is_default }) => is_default) ?? usable[0])
      : (agents.find(({ name }) => name === asked) ?? (await api.getAgent({ name: asked, project_id })))
  if (agent?.available) return agent
  if (agent)
    throw new TenutoError(
      'agent_unavailable',
      `${agent.name} is not available. ${agent.install ?? agent.warning ?? 'Check it in config.toml.'}`,
    )
  adviseOnFirstAgent((await api.listAgents()).items)
  throw new TenutoError('agent_unavailable', 'There is no agent to chat with.')
}
