import { done, type workerRoutes } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import { forgetWorker, listWorkers, type Runtime, slicePage } from '@tenuto/runtime'

export function workerHandlers({ sql }: Runtime): Handlers<typeof workerRoutes> {
  return {
    listWorkers: async (query) => slicePage(await listWorkers(sql), query),
    forgetWorker: ({ name }) => forgetWorker(sql, name).then(() => done),
  }
}
