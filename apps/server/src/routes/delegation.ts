import type { contestRoutes, subagentRoutes } from '@tenuto/contracts'
import { listContests, listSubagents, type Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function delegationHandlers({ sql, contests }: Runtime): Handlers<typeof subagentRoutes & typeof contestRoutes> {
  return {
    listSubagents: ({ id, ...query }) => listSubagents(sql, id, query),
    startContest: ({ id, ...request }) => contests.launch(id, request),
    listContests: (query) => listContests(sql, query),
    getContest: ({ id }) => contests.get(id),
    keepEntry: ({ id, chat_id }) => contests.keep(id, chat_id),
  }
}
