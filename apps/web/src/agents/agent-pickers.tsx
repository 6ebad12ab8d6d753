import { useMutation } from '@tanstack/react-query'
import {
  type AgentInfo,
  type AgentOffer,
  guardWarning,
  isTroubled,
  MANAGER_DESCRIPTION,
  statusLabel,
  withManager,
} from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, refresh } from '../daemon/api.ts'
import { Picker } from '../kit/picker.tsx'
import { AgentName, useAgents } from './agent-name.tsx'

interface PickProps {
  value: string | undefined
  onPick(value: string | undefined): void
  look?: 'outline'
  projectId?: string
}

export function AgentPicker(props: PickProps & { readOnly?: boolean; offersManager?: boolean }): ReactNode {
  const { value = '', readOnly, offersManager, projectId, ...rest } = props
  const listed = useAgents(projectId) ?? []
  const agents = offersManager ? withManager(listed) : listed
  const ready = agents.filter((agent) => agent.available && !(readOnly && agent.read_only === 'unavailable'))
  const describe = (agent: AgentInfo): string =>
    [
      listed.includes(agent) ? agent.definition?.description : MANAGER_DESCRIPTION,
      agent.scripted && 'Scripted',
      guardWarning(agent),
      isTroubled(agent) ? statusLabel(agent) : agent.warning,
    ]
      .filter(Boolean)
      .join(' · ')
  return (
    <Picker
      {...rest}
      label="Agent"
      value={value}
      choices={ready.map((agent) => ({ id: agent.name, name: agent.name, description: describe(agent) }))}
      onOpen={() => void refresh('listAgents')}
      note={ready.length < agents.length && 'The Agents page says how to get the others.'}
    >
      <span className="mr-0.5 flex font-medium text-ink">
        {value ? <AgentName name={value} projectId={projectId} /> : 'No agent'}
      </span>
    </Picker>
  )
}

/** An agent may tell its models only once it runs, so opening the list starts it if it must. */
export function ModelPicker(
  props: PickProps & { agent: string | undefined; offer: AgentOffer | undefined },
): ReactNode {
  const { agent, offer, value, onPick, look, projectId } = props
  const models = offer?.models ?? []
  const ask = useMutation({
    mutationFn: (name: string) => api.getAgent({ name, project_id: projectId }).then(() => refresh('listAgents')),
  })
  const usual = offer?.default_model ?? ''
  return (
    <Picker
      label="Model"
      look={look}
      value={value ?? usual}
      choices={usual || (value && models.length > 0) ? models : [{ id: '', name: 'Default model' }, ...models]}
      onPick={(model) => onPick(model || undefined)}
      onOpen={() => agent && models.length === 0 && ask.mutate(agent)}
      note={ask.isPending ? 'Asking the agent for its models…' : ask.error?.message}
    />
  )
}
