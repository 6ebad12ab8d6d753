import type { flowRoutes } from '@tenuto/contracts'
import type { Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function flowHandlers(_runtime: Runtime): Partial<Handlers<typeof flowRoutes>> {
  return {}
}
