import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'

export const WorkStatus = z.enum(['open', 'claimed', 'done'])
export type WorkStatus = z.infer<typeof WorkStatus>

export const WorkFields = z.object({
  title: z.string().trim().min(1).max(200),
  detail: z.string().trim().max(8000).optional(),
})
export type WorkFields = z.infer<typeof WorkFields>

/** One piece of a project's open work. */
export const WorkItem = z.object({
  id: Id,
  project_id: Id,
  title: z.string(),
  detail: z.string(),
  status: WorkStatus,
  /** A user's name, or with `source_chat_id` an agent's. */
  added_by: z.string(),
  source_chat_id: Id.nullable(),
  /** The chat whose agent claimed it. */
  chat_id: Id.nullable(),
  created_at: Timestamp,
})
export type WorkItem = z.infer<typeof WorkItem>

export const workRoutes = defineRoutes({
  listWork: {
    method: 'GET',
    path: '/api/projects/:id/work',
    needs: 'read project',
    summary: "List a project's work, the oldest first; with no `status`, all that is not done",
    input: PageQuery.extend({ status: WorkStatus.optional() }),
    output: pageOf(WorkItem),
  },
  addWork: {
    method: 'POST',
    path: '/api/projects/:id/work',
    needs: 'write project',
    summary: "Add an item to a project's open work",
    status: 201,
    input: WorkFields,
    output: WorkItem,
  },
  updateWork: {
    method: 'PATCH',
    path: '/api/projects/:id/work/:item_id',
    needs: 'write project',
    summary: 'Reword an item of work, mark it as done, or open it again, which ends its claim',
    input: WorkFields.partial().extend({ status: WorkStatus.exclude(['claimed']).optional() }),
    output: WorkItem,
  },
  deleteWork: {
    method: 'DELETE',
    path: '/api/projects/:id/work/:item_id',
    needs: 'write project',
    summary: 'Delete an item of work',
    output: Done,
  },
})
