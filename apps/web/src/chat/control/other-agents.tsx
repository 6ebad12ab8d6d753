import { isSameAgent } from '@tenuto/contracts'
import { Bot } from 'lucide-react'
import type { ReactNode } from 'react'
import { useAgents } from '../../agents/agent-name.tsx'
import { changeDraft } from '../../agents/draft.ts'
import { useApi } from '../../daemon/api.ts'
import { Button } from '../../kit/button.tsx'
import { Menu } from '../../kit/menu.tsx'

interface OtherAgentsProps {
  chatId: string
  label: string
  besides: string | null
  onPick(agent: string): Promise<unknown>
}

/** A menu of the agents that could take over. The composer follows the choice. */
export function OtherAgents({ chatId, label, besides, onPick }: OtherAgentsProps): ReactNode {
  const agents = useAgents(useApi('getChat', { id: chatId }).data?.project_id) ?? []
  const pick = async (name: string): Promise<void> => {
    await onPick(name)
    changeDraft(chatId, { agent: undefined, model: undefined, mode: undefined })
  }
  const actions = agents
    .filter(({ name, available }) => available && !isSameAgent(name, besides))
    .map(({ name }) => ({ title: name, icon: Bot, run: () => pick(name) }))
  return actions.length > 0 && <Menu needs="write" label={label} actions={actions} trigger={<Button>{label}</Button>} />
}
