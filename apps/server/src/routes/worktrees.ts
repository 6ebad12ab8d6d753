import type { worktreeRoutes } from '@tenuto/contracts'
import type { Handlers, Runtime } from '@tenuto/runtime'

export function worktreeHandlers({ previews }: Runtime): Handlers<typeof worktreeRoutes> {
  return {
    openWorktree: async ({ id }) => {
      const { cwd, env } = await previews.open(id)
      return { path: cwd, env }
    },
    getDevServer: ({ id }) => previews.dev(id),
    startDevServer: ({ id }) => previews.startDev(id),
    stopDevServer: ({ id }) => previews.stopDev(id),
  }
}
