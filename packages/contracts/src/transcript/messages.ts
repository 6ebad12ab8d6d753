import { z } from 'zod'
import { Part, Usage } from '../parts.ts'
import { Id, pageOf, Timestamp } from '../route.ts'
import { SessionOrigin, TaskError, TaskOrigin, TaskState } from '../tasks.ts'
import { NamedUser } from '../team/roles.ts'

export const Message = z.object({
  id: Id,
  /** A `system` message is Tenuto's record of something outside a turn, such as an apply; its one part is a notice. */
  role: z.enum(['user', 'assistant', 'system']),
  agent: z.string().nullable(),
  model: z.string().nullable(),
  task_id: Id.nullable(),
  /** Of a `user` message that has a task: who wrote its words. */
  origin: TaskOrigin.nullable(),
  /** Of a message that a person wrote. */
  actor: NamedUser.optional(),
  text: z.string(),
  parts: z.array(Part),
  /** The state of the task, on both of its messages. A user message that is `pending` is still queued. */
  state: TaskState.nullable(),
  error: TaskError.nullable(),
  usage: Usage.nullable(),
  session_origin: SessionOrigin.nullable(),
  /** Of a reply: the worker that ran it, or null for the daemon itself. */
  worker: z.string().nullable(),
  /** How many files the turn changed. */
  changed_files: z.number(),
  created_at: Timestamp,
  ended_at: Timestamp.nullable(),
})
export type Message = z.infer<typeof Message>

/** The page shows the chat exactly as of `last_seq`: subscribe after it to miss and repeat nothing. */
export const MessagePage = pageOf(Message).extend({ last_seq: z.number() })
export type MessagePage = z.infer<typeof MessagePage>
