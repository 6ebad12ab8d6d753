import { type AgentInfo, guardWarning } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ALL, useApi } from '../daemon/api.ts'
import { Badge } from '../kit/states.tsx'

const HUES = [275, 160, 50, 220, 350, 110]

/** With a project, the agents that its files define too. */
export function useAgents(project_id?: string): AgentInfo[] | undefined {
  return useApi('listAgents', { ...ALL, project_id }, { staleTime: 30_000 }).data?.items
}

/** A colour that tells an agent from the others that are installed. */
export function AgentDot({ name }: { name: string }): ReactNode {
  const at =
    useAgents()
      ?.filter((agent) => agent.available)
      .findIndex((agent) => agent.name === name) ?? -1
  const background = at < 0 ? 'var(--color-soft)' : `oklch(0.66 0.16 ${HUES[at % HUES.length]})`
  return <span className="size-2 shrink-0 rounded-full" style={{ background }} />
}

export function GuardBadge({ agent }: { agent: AgentInfo | undefined }): ReactNode {
  const warning = agent && guardWarning(agent)
  return warning && <Badge tone="warn">{warning}</Badge>
}

/** A scripted agent has no model to name. */
export function AgentName({ name, model }: { name: string; model?: string | null }): ReactNode {
  const scripted = useAgents()?.find((agent) => agent.name === name)?.scripted
  return (
    <span className="inline-flex max-w-full items-center gap-1.5 whitespace-nowrap">
      <AgentDot name={name} />
      {name}
      {scripted ? (
        <Badge title="It follows a script. No model is behind it.">scripted</Badge>
      ) : (
        model && <span className="truncate font-normal text-soft text-xs">{model}</span>
      )}
    </span>
  )
}
