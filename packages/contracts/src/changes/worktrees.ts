import { z } from 'zod'
import { Chat } from '../chats.ts'
import { Done, defineRoutes, Id, Name, Timestamp } from '../route.ts'

export const DevServer = z.object({
  status: z.enum(['not_configured', 'stopped', 'running', 'exited']),
  command: z.string().nullable(),
  url: z.string().nullable(),
  /** Its port has begun to answer. */
  listening: z.boolean(),
  exit_code: z.number().nullable(),
  /** The end of its output. */
  log: z.string(),
})
export type DevServer = z.infer<typeof DevServer>

/** Files that a project's store has and no chat does. */
export const SetAsideWork = z.object({
  id: Id,
  project_id: Id,
  branch: z.string().nullable(),
  /** What it changes. */
  paths: z.array(z.string()),
  updated_at: Timestamp,
})
export type SetAsideWork = z.infer<typeof SetAsideWork>

export const warmRoutes = defineRoutes({
  warmChat: {
    method: 'POST',
    path: '/api/chats/:id/warm',
    needs: 'write chat',
    summary: "Make a chat's worktree and start its agent ahead of a message; it spends no tokens",
    status: 202,
    input: z.object({ agent: Name.optional() }),
    output: Done,
  },
})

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
  listSetAsideWork: {
    method: 'GET',
    path: '/api/projects/:id/set-aside',
    needs: 'read project',
    summary: "List the work that is in a project's store and in no chat",
    output: z.object({ items: z.array(SetAsideWork) }),
  },
  recoverWork: {
    method: 'POST',
    path: '/api/projects/:id/set-aside/:work_id/recover',
    needs: 'write project',
    summary: 'Make a chat of work that was set aside',
    status: 201,
    output: Chat,
  },
  dropSetAsideWork: {
    method: 'DELETE',
    path: '/api/projects/:id/set-aside/:work_id',
    needs: 'write project',
    summary: 'Delete work that was set aside, for good',
    output: Done,
  },
})
