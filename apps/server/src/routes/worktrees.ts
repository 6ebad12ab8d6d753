import { done, type worktreeRoutes } from '@tenuto/contracts'
import type { Handlers, Runtime } from '@tenuto/runtime'

export function worktreeHandlers({ previews, worktrees: { setAside } }: Runtime): Handlers<typeof worktreeRoutes> {
  return {
    openWorktree: async ({ id }) => {
      const { cwd, env } = await previews.open(id)
      return { path: cwd, env }
    },
    getDevServer: ({ id }) => previews.dev(id),
    startDevServer: ({ id }) => previews.startDev(id),
    stopDevServer: ({ id }) => previews.stopDev(id),
    listSetAsideWork: async ({ id }) => ({ items: await setAside.list(id) }),
    recoverWork: ({ id, work_id }) => setAside.recover(id, work_id),
    dropSetAsideWork: ({ id, work_id }) => setAside.drop(id, work_id).then(() => done),
  }
}
