import {
  type AgentInfo,
  type AgentOffer,
  type AgentSession,
  type Chat,
  MANAGER,
  type NewMessage,
  withManager,
} from '@tenuto/contracts'
import { useMemo } from 'react'
import { ALL, useApi } from '../daemon/api.ts'
import { useAgents } from './agent-name.tsx'
import type { Draft } from './draft.ts'

/** Who will take the next message, and what they let the user pick. */
export interface NextTurn {
  choice: Pick<NewMessage, 'agent' | 'model' | 'mode'>
  agent?: AgentInfo
  session?: AgentSession
  offer?: AgentOffer
  /** Some agent has worked in this chat. */
  started: boolean
}

export function useNextTurn(chat: Chat, { agent: picked, model, mode }: Draft): NextTurn {
  const agents = useAgents(chat.project_id)
  const sessions = useApi('listAgentSessions', { id: chat.id, ...ALL }).data?.items
  return useMemo(() => {
    const name = picked ?? (chat.managed ? MANAGER : chat.agent) ?? usualAgent(agents)?.name
    const agent = withManager(agents ?? [], { least: 1 }).find((each) => each.name === name)
    const session = sessions?.find((each) => each.agent === name)
    const sessionKnows = session && session.models.length + session.modes.length + session.commands.length > 0
    return {
      choice: { agent: name, model: model ?? (name === chat.agent ? (chat.model ?? undefined) : undefined), mode },
      agent,
      session,
      offer: sessionKnows ? session : agent,
      started: Boolean(sessions?.length),
    }
  }, [agents, sessions, picked, model, mode, chat.agent, chat.model, chat.managed])
}

export function usualAgent(agents: AgentInfo[] = []): AgentInfo | undefined {
  const ready = agents.filter((agent) => agent.available)
  return ready.find((agent) => agent.is_default) ?? ready[0]
}
