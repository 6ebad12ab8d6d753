import type { TurnLimits } from '@tenuto/agents'
import { subagentRoutes, TenutoError } from '@tenuto/contracts'
import type { Turn } from '../../engine/agent-turn.ts'
import type { Feature, Host } from '../feature.ts'
import { reconcileChildren } from './children.ts'
import { listSubagents } from './subagent-row.ts'
import { addDelegationTools } from './tools.ts'

/** Lets an agent hand tasks to others, each in a hidden chat. */
export const subagentsFeature: Feature<void> = {
  taskKinds: { subagent: { asksOwner: true } },

  turnHooks: (host) => ({
    beforeTurn: async (turn) => (turn.task.kind === 'subagent' ? restrain(host, turn) : undefined),
  }),

  create(kernel, register) {
    addDelegationTools(kernel)
    reconcileChildren(kernel, register)
    register.routes(subagentRoutes, { listSubagents: ({ id, ...query }) => listSubagents(kernel.sql, id, query) })
  },
}

/** Gives a sub-agent its limits. One that is held less tightly than its parent starts only if the user allows it. */
async function restrain({ sql, permissions, withRetry }: Host, turn: Turn): Promise<undefined> {
  const [child] = await withRetry(
    () => sql<{ needs_leave: string | null; limits: TurnLimits | null }[]>`
      select needs_leave, limits from subagents where task_id = ${turn.task.id}`,
  )
  turn.limits = child?.limits ?? undefined
  if (!child?.needs_leave || (await permissions.confirm(turn, child.needs_leave))) return
  const message = `The user did not allow this: ${child.needs_leave}. Delegate to your own agent, or do the work yourself.`
  throw new TenutoError('forbidden', message)
}
