import type { worktreeRoutes } from '@tenuto/contracts'
import type { Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function worktreeHandlers(_runtime: Runtime): Partial<Handlers<typeof worktreeRoutes>> {
  return {}
}
