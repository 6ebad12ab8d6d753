import type { summaryRoutes } from '@tenuto/contracts'
import { listSummaries, type Runtime, readSummary, slicePage } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function summaryHandlers({ sql }: Runtime): Handlers<typeof summaryRoutes> {
  return {
    listSummaries: async ({ id, ...query }) => slicePage(await listSummaries(sql, id), query),
    getSummary: ({ id }) => readSummary(sql, id),
  }
}
