import type { agentRoutes } from '@tenuto/contracts'
import { listAgentSessions, listGrants, type Runtime, revokeGrant, slicePage } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function agentHandlers({ sql, pool }: Runtime): Handlers<typeof agentRoutes> {
  return {
    listAgents: async (query) => slicePage(await pool.list(), query),
    getAgent: ({ name }) => pool.describe(name),
    listAgentSessions: async ({ id, ...query }) => slicePage(await listAgentSessions(sql, pool, id), query),
    listGrants: async ({ id, ...query }) => slicePage(await listGrants(sql, id), query),
    revokeGrant: ({ id }) => revokeGrant(sql, id),
  }
}
