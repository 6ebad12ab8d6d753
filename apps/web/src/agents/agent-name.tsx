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

/** A scripted agent has no model to name. With `projectId`, an agent that the project defines is known too. */
export function AgentName({
  name,
  model,
  projectId,
}: {
  name: string
  model?: string | null
  projectId?: string
}): ReactNode {
  const agent = useAgents(projectId)?.find((each) => each.name === name)
  const unguarded = agent?.available && guardWarning(agent)
  return (
    <span className="inline-flex max-w-full items-center gap-1.5 whitespace-nowrap">
      <AgentDot name={name} />
      {name}
      {unguarded && (
        <Badge tone="warn" title={agent.unguarded_reason ?? undefined}>
          {unguarded}
        </Badge>
      )}
      {agent?.scripted ? (
        <Badge title="It follows a script. No model is behind it.">scripted</Badge>
      ) : (
        model && <span className="truncate font-normal text-soft text-xs">{model}</span>
      )}
    </span>
  )
}
