import type { hookRoutes } from '@tenuto/contracts'
import { listHookEvents, listHookRuns, listHooks, type Runtime, slicePage, testHook } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function hookHandlers(runtime: Runtime): Handlers<typeof hookRoutes> {
  return {
    listHooks: async (query) => slicePage(await listHooks(runtime, query.project_id), query),
    listHookEvents: (query) => slicePage(listHookEvents(), query),
    listHookRuns: (query) => listHookRuns(runtime.sql, query),
    testHook: (input) => testHook(runtime, input),
  }
}
