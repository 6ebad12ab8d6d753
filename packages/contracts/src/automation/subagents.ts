import { z } from 'zod'
import { Usage } from '../parts.ts'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { Access, TaskState } from '../tasks.ts'

export const Subagent = z.object({
  task_id: Id,
  /** Its own hidden chat, with its transcript and its changes. */
  chat_id: Id,
  /** The task that delegated, and the user's turn above them all. */
  parent_id: Id,
  turn_id: Id,
  /** 1 for a child of the turn itself. */
  depth: z.number(),
  title: z.string(),
  agent: z.string(),
  access: Access,
  state: TaskState,
  needs_you: z.boolean(),
  timed_out: z.boolean(),
  changed_files: z.number(),
  usage: Usage.nullable(),
  created_at: Timestamp,
})
export type Subagent = z.infer<typeof Subagent>

export const subagentRoutes = defineRoutes({
  listSubagents: {
    method: 'GET',
    path: '/api/chats/:id/subagents',
    needs: 'read chat',
    summary: "List the sub-agents of a chat's turns: the latest turn's first, and each child after its parent",
    input: PageQuery,
    output: pageOf(Subagent),
  },
})
