import { type AgentInfo, guardWarning, isTroubled, statusLabel } from '@tenuto/contracts'

/** An agent's name and its warnings, for a list that has room only for text. */
export function agentLabel(agent: AgentInfo): string {
  return [agent.name, isTroubled(agent) && statusLabel(agent), guardWarning(agent)].filter(Boolean).join(' · ')
}
