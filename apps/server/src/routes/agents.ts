import type { agentRoutes } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import { listAgentSessions, listGrants, type Runtime, revokeGrant, slicePage } from '@tenuto/runtime'

export function agentHandlers({ sql, pool }: Runtime): Handlers<typeof agentRoutes> {
  return {
    listAgents: async (query) => slicePage(await pool.list(query.project_id), query),
    getAgent: ({ name, project_id }) => pool.describe(name, project_id),
    listAgentSessions: async ({ id, ...query }) => slicePage(await listAgentSessions(sql, pool, id), query),
    listGrants: async ({ id, ...query }) => slicePage(await listGrants(sql, id), query),
    revokeGrant: ({ id }) => revokeGrant(sql, id),
  }
}
