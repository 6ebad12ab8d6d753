import { z } from 'zod'
import type { Part } from '../parts.ts'
import { defineRoutes, Name } from '../route.ts'
import { QueuedTask } from '../tasks.ts'
import type { Message } from './messages.ts'

export type RequestPart = Extract<Part, { type: 'permission' }>

/** The requests that a reply was waiting on when a restart, or the loss of its worker, cut it off. */
export function cutOffRequests({ state, parts }: Pick<Message, 'state' | 'parts'>): RequestPart[] {
  if (state !== 'interrupted') return []
  return parts.filter((part): part is RequestPart => part.type === 'permission' && part.resolution?.by === 'turn_end')
}

export const requestRoutes = defineRoutes({
  answerAndContinue: {
    method: 'POST',
    path: '/api/permissions/:id/continue',
    needs: 'write request',
    summary: 'Answer a request that a restart cut off, and have the agent go on from there',
    status: 202,
    input: z.object({
      option_id: Name,
      scope: z.enum(['chat', 'project']).default('chat'),
      answers: z
        .array(z.array(z.string().max(10_000)).max(200))
        .max(200)
        .optional(),
    }),
    output: QueuedTask,
  },
})
