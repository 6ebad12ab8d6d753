import type { summaryRoutes } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import { listSummaries, type Runtime, readSummary, slicePage } from '@tenuto/runtime'

export function summaryHandlers({ sql }: Runtime): Handlers<typeof summaryRoutes> {
  return {
    listSummaries: async ({ id, ...query }) => slicePage(await listSummaries(sql, id), query),
    getSummary: ({ id }) => readSummary(sql, id),
  }
}
