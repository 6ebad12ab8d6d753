import type { changeRoutes } from '@tenuto/contracts'
import type { Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function changeHandlers(_runtime: Runtime): Partial<Handlers<typeof changeRoutes>> {
  return {}
}
