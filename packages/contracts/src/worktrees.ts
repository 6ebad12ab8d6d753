import { z } from 'zod'
import { defineRoutes } from './route.ts'

export const DevServer = z.object({
  status: z.enum(['not_configured', 'stopped', 'running', 'exited']),
  command: z.string().nullable(),
  url: z.string().nullable(),
  exit_code: z.number().nullable(),
  /** The end of its output. */
  log: z.string(),
})
export type DevServer = z.infer<typeof DevServer>

export const worktreeRoutes = defineRoutes({
  openWorktree: {
    method: 'POST',
    path: '/api/chats/:id/worktree',
    needs: 'write chat',
    summary: "Make sure that a chat's worktree exists, and give its path and the project's environment",
    output: z.object({ path: z.string(), env: z.record(z.string(), z.string()) }),
  },
  getDevServer: {
    method: 'GET',
    path: '/api/chats/:id/dev',
    needs: 'read chat',
    summary: "Read the state and log of a chat's dev command",
    output: DevServer,
  },
  startDevServer: {
    method: 'POST',
    path: '/api/chats/:id/dev/start',
    needs: 'write chat',
    summary: "Run the project's dev command in the worktree, with a free $PORT",
    output: DevServer,
  },
  stopDevServer: {
    method: 'POST',
    path: '/api/chats/:id/dev/stop',
    needs: 'write chat',
    summary: 'Stop the dev command',
    output: DevServer,
  },
})
