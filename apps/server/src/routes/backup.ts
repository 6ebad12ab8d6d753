import type { daemonRoutes } from '@tenuto/contracts'
import type { Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function backupHandlers(_runtime: Runtime): Partial<Handlers<typeof daemonRoutes>> {
  return {}
}
