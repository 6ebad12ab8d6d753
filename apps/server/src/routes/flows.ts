import { basename } from 'node:path'
import type { flowRoutes } from '@tenuto/contracts'
import type { Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function flowHandlers({ flows }: Runtime): Handlers<typeof flowRoutes> {
  return {
    listFlows: (query) => flows.list(query),
    startRun: async (request) => ({ run_id: await flows.launch(request) }),
    listRuns: (query) => flows.runs(query),
    getRun: ({ id }) => flows.run(id),
    cancelRun: ({ id }) => flows.cancel(id),
    retryRun: ({ id }) => flows.retry(id),
    getRunFile: async ({ id, path }) => ({
      body: await flows.file(id, path),
      mediaType: 'application/octet-stream',
      fileName: basename(path),
    }),
    sendReport: ({ id, ...to }) => flows.sendReport(id, to),
  }
}
