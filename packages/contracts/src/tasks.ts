import { z } from 'zod'
import { Routing } from './control/manager.ts'
import { ToolContent, Usage } from './parts.ts'
import { Done, defineRoutes, Id, Name, Timestamp } from './route.ts'

export const MAX_MESSAGE_BYTES = 2 ** 20

export const TerminalState = z.enum(['completed', 'failed', 'cancelled', 'interrupted'])
export type TerminalState = z.infer<typeof TerminalState>

export const TaskState = z.enum(['pending', 'running', ...TerminalState.options])
export type TaskState = z.infer<typeof TaskState>

export function isTerminal(state: TaskState): state is TerminalState {
  return state !== 'pending' && state !== 'running'
}

export const Access = z.enum(['write', 'read_only'])
export type Access = z.infer<typeof Access>

/**
 * `turn` is a message to an agent, `background` what an agent does after a turn has ended, and `command` the user's own
 * `!command`. The others are features', which may add more.
 */
export const KnownTaskKind = z.enum(['turn', 'step', 'command', 'memory', 'review', 'subagent', 'background'])
export const TaskKind = KnownTaskKind.or(z.string())
export type TaskKind = z.infer<typeof TaskKind>

/** Who wrote a task's words. */
export const TaskOrigin = z.enum([
  'person',
  'flow',
  'review',
  'agent',
  'schedule',
  'wake',
  'hook',
  'checks',
  'forge',
  'limit',
  'tenuto',
])
export type TaskOrigin = z.infer<typeof TaskOrigin>

/** Whom to name as the sender of a message that no person wrote. */
const ORIGIN_NAMES: Record<Exclude<TaskOrigin, 'person'>, string> = {
  flow: 'a flow',
  review: 'the review gate',
  agent: 'another agent',
  schedule: 'a schedule',
  wake: 'a heartbeat',
  hook: 'a hook',
  checks: "the project's checks",
  forge: 'the forge',
  limit: 'Tenuto, after a usage limit',
  tenuto: 'Tenuto',
}

/** Null for a person's own words. */
export function senderOf(origin: TaskOrigin | null | undefined): string | null {
  return origin && origin !== 'person' ? ORIGIN_NAMES[origin] : null
}

/** What a message does to a running turn: waits for it, ends it at its next step, or cancels it. */
export const MessageDelivery = z.enum(['queue', 'steer', 'interrupt'])
export type MessageDelivery = z.infer<typeof MessageDelivery>

/** Who takes a message, and how. */
export const TurnChoice = z.object({
  agent: Name.optional(),
  model: z.string().max(500).optional(),
  mode: Name.optional(),
})
export type TurnChoice = z.infer<typeof TurnChoice>

export const Continuation = TurnChoice.omit({ mode: true }).extend({
  /** The new task waits until then. */
  at: z.iso.datetime({ offset: true }).optional(),
})
export type Continuation = z.infer<typeof Continuation>

export const TaskError = z.object({
  code: z.string(),
  message: z.string(),
  /** Of a `usage_limit`: when it ends, where that is known. */
  resets_at: Timestamp.optional(),
})
export type TaskError = z.infer<typeof TaskError>

/** How a turn found its agent session. `lost` is a new one made because the stored one could not be resumed. */
export const SessionOrigin = z.enum(['new', 'warm', 'resumed', 'lost'])
export type SessionOrigin = z.infer<typeof SessionOrigin>

export const Task = z.object({
  id: Id,
  chat_id: Id,
  kind: TaskKind,
  origin: TaskOrigin,
  /** On whose behalf it runs. */
  actor: z.object({ id: Id, name: z.string() }),
  access: Access,
  parent_id: Id.nullable(),
  agent: z.string(),
  model: z.string().nullable(),
  mode: z.string().nullable(),
  /** Set if the agent `auto` chose its agent. */
  routing: Routing.nullable(),
  delivery: MessageDelivery,
  /** It does not start before this time. */
  not_before: Timestamp.nullable(),
  state: TaskState,
  /** Why a queued task has not started; null for any other. */
  waiting_reason: z.string().nullable(),
  /** `front`, or the worker that ran it; null until it starts. */
  host: z.string().nullable(),
  output: z.string(),
  error: TaskError.nullable(),
  usage: Usage.nullable(),
  session_origin: SessionOrigin.nullable(),
  /** The worktree as this task left it. */
  checkpoint: z.string().nullable(),
  created_at: Timestamp,
  started_at: Timestamp.nullable(),
  ended_at: Timestamp.nullable(),
})
export type Task = z.infer<typeof Task>

export const QueuedTask = z.object({ task_id: Id })

export const taskRoutes = defineRoutes({
  getTask: { method: 'GET', path: '/api/tasks/:id', needs: 'read task', summary: 'Read a task', output: Task },
  editTask: {
    method: 'PATCH',
    path: '/api/tasks/:id',
    needs: 'write task',
    startersOnly: true,
    summary: 'Change the text of a message that is still queued',
    input: z.object({ text: z.string().min(1) }),
    output: Task,
  },
  moveTask: {
    method: 'POST',
    path: '/api/tasks/:id/move',
    needs: 'write task',
    summary: 'Move a queued message `before` another or else to the end, or send it into the running turn',
    input: z.object({ before: Id.optional(), delivery: MessageDelivery.default('queue') }),
    output: Task,
  },
  cancelTask: {
    method: 'POST',
    path: '/api/tasks/:id/cancel',
    needs: 'write task',
    summary: 'Stop a running task, or withdraw a queued one',
    output: Task,
  },
  retryTask: {
    method: 'POST',
    path: '/api/tasks/:id/retry',
    needs: 'write task',
    summary: 'Send the message of an ended turn again',
    status: 202,
    output: QueuedTask,
  },
  continueTask: {
    method: 'POST',
    path: '/api/tasks/:id/continue',
    needs: 'write task',
    summary: 'Ask the agent, or another, to go on from where an ended turn stopped, now or `at` a time',
    status: 202,
    input: Continuation,
    output: QueuedTask,
  },
  getHandoff: {
    method: 'GET',
    path: '/api/tasks/:id/handoff',
    needs: 'read task',
    summary: 'Read what Tenuto told the agent before the message',
    output: z.object({ text: z.string().nullable(), tokens: z.number() }),
  },
  getToolCall: {
    method: 'GET',
    path: '/api/tool-calls/:id',
    needs: 'read tool_call',
    summary: 'Read all of a tool call that a long reply holds only in part, by its `whole_id`',
    output: ToolContent,
  },
  answerPermission: {
    method: 'POST',
    path: '/api/permissions/:id',
    needs: 'write request',
    summary: 'Answer a permission request or a question, once',
    input: z.object({
      option_id: Name,
      /** How far an `allow_always` option reaches. */
      scope: z.enum(['chat', 'project']).default('chat'),
      answers: z.array(z.array(z.string().max(10_000))).optional(),
    }),
    output: Done,
  },
})
