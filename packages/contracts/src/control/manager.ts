import { z } from 'zod'
import type { AgentInfo } from '../agents.ts'

/** Names the manager in place of an agent, unless an agent has that name. */
export const MANAGER = 'auto'
export const MANAGER_DESCRIPTION = 'Chooses an agent for each message; @name overrides it'

/** Why the manager gave a task its agent. */
export const Routing = z.object({
  by: z.enum(['mention', 'model', 'rule']),
  reason: z.string(),
  /** Work that sub-agents do first. The task's own agent puts their results together. */
  parts: z.array(z.object({ agent: z.string(), prompt: z.string(), access: z.enum(['write', 'read_only']) })),
})
export type Routing = z.infer<typeof Routing>

export function isManager(name: string | null | undefined): boolean {
  return name?.toLowerCase() === MANAGER
}

/** For a picker: the agents and then the manager, which offers no choices of its own. It needs two to choose from. */
export function withManager(agents: AgentInfo[], { least = 2 } = {}): AgentInfo[] {
  const usable = agents.filter(({ available }) => available)
  const [first] = usable
  if (!first || usable.length < least || agents.some(({ name }) => isManager(name))) return agents
  const unguarded = usable.find(({ guarded }) => !guarded)
  const manager: AgentInfo = {
    ...first,
    name: MANAGER,
    models: [],
    modes: [],
    commands: [],
    default_model: null,
    status: 'ready',
    reason: null,
    warning: null,
    is_default: false,
    untested: false,
    scripted: usable.every(({ scripted }) => scripted),
    guarded: !unguarded,
    unguarded_reason: unguarded ? `It may choose ${unguarded.name}.` : null,
    read_only: usable.find(({ read_only }) => read_only !== 'unavailable')?.read_only ?? 'unavailable',
    shell: undefined,
    definition: undefined,
  }
  return [...agents, manager]
}
