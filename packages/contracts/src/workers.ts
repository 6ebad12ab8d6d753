import { z } from 'zod'
import { Done, defineRoutes, PageQuery, pageOf, Timestamp } from './route.ts'

export const Worker = z.object({
  name: z.string(),
  status: z.enum(['up', 'down', 'draining']),
  version: z.string(),
  agents: z.array(z.string()),
  /** The most chats that it works in at once. */
  capacity: z.number(),
  /** The chats that it holds, and those of them with a task running or queued. */
  chats: z.number(),
  busy: z.number(),
  started_at: Timestamp,
})
export type Worker = z.infer<typeof Worker>

export const workerRoutes = defineRoutes({
  listWorkers: {
    method: 'GET',
    path: '/api/workers',
    needs: 'admin',
    summary: 'List the workers with their load',
    input: PageQuery,
    output: pageOf(Worker),
  },
  forgetWorker: {
    method: 'DELETE',
    path: '/api/workers/:name',
    needs: 'admin',
    summary: 'Take a worker that is down off the list',
    output: Done,
  },
})
