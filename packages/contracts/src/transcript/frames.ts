import { z } from 'zod'
import { NotificationText } from '../automation/notifications.ts'
import { Chat, ChatStatus } from '../chats.ts'
import { ErrorBody } from '../error-body.ts'
import { Band, RunStatus, StepKind, StepStatus } from '../flows.ts'
import {
  Attachment,
  Notice,
  PermissionAsk,
  PermissionResolution,
  PlanEntry,
  ToolCall,
  ToolUpdate,
  Usage,
} from '../parts.ts'
import { Id, Timestamp } from '../route.ts'
import { SessionOrigin, TaskError, TaskOrigin, TerminalState } from '../tasks.ts'
import { NamedUser } from '../team/roles.ts'
import { type TerminalFrame, TerminalRequest } from '../terminals.ts'

/** A browser cannot set headers on a WebSocket, so it offers both this subprotocol and `bearer.TOKEN`. */
export const SOCKET_PROTOCOL = 'tenuto'
export const SOCKET_TOKEN_PREFIX = 'bearer.'

/** What happens in a chat, before the log gives it a place. */
export const ChatEvent = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('user_message'),
    message_id: Id,
    text: z.string(),
    agent: z.string(),
    model: z.string().nullable(),
    origin: TaskOrigin,
    actor: NamedUser.optional(),
    attachments: z.array(Attachment),
    at: Timestamp,
  }),
  z.object({ type: z.literal('user_message_edited'), text: z.string() }),
  /** The queued tasks, in their new order. */
  z.object({ type: z.literal('queue_reordered'), task_ids: z.array(Id) }),
  z.object({
    type: z.literal('turn_started'),
    message_id: Id,
    agent: z.string(),
    model: z.string().nullable(),
    worker: z.string().optional(),
    at: Timestamp,
  }),
  z.object({ type: z.literal('delta'), text: z.string() }),
  z.object({ type: z.literal('reasoning_delta'), text: z.string() }),
  ToolCall.extend({ type: z.literal('tool_call') }),
  ToolUpdate.extend({ type: z.literal('tool_update') }),
  z.object({ type: z.literal('plan'), entries: z.array(PlanEntry) }),
  Attachment.extend({ type: z.literal('attachment') }),
  Usage.extend({ type: z.literal('usage') }),
  Notice.extend({ type: z.literal('notice') }),
  PermissionAsk.extend({ type: z.literal('permission_request'), request_id: Id }),
  PermissionResolution.extend({ type: z.literal('permission_resolved'), request_id: Id }),
  z.object({
    type: z.literal('message_complete'),
    state: TerminalState,
    error: TaskError.nullable(),
    model: z.string().nullable(),
    session_origin: SessionOrigin.nullable(),
    changed_files: z.number(),
    at: Timestamp,
  }),
  z.object({ type: z.literal('system_message'), message_id: Id, notice: Notice, at: Timestamp }),
  z.object({ type: z.literal('chat_status'), status: ChatStatus }),
  z.object({ type: z.literal('changes_updated'), revision: z.string(), changed_files: z.number() }),
  z.object({ type: z.literal('comments_updated') }),
  z.object({ type: z.literal('reviews_updated') }),
  z.object({ type: z.literal('subagents_updated') }),
])
export type ChatEvent = z.infer<typeof ChatEvent> & { task_id?: string }

/** An event in its place: `seq` counts from 1 in each chat, with no gap. */
export type ChatFrame = ChatEvent & { chat_id: string; seq: number }

export const ProjectEvent = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('flow_run_started'),
    run_id: Id,
    flow_name: z.string(),
    band: Band,
    steps: z.array(
      z.object({
        step_id: z.string(),
        agent: z.string().nullable(),
        kind: StepKind,
        chat_id: Id.nullable(),
        label: z.string(),
      }),
    ),
  }),
  z.object({
    type: z.literal('flow_run_step_updated'),
    run_id: Id,
    step_id: z.string(),
    status: StepStatus,
    run_status: RunStatus.optional(),
    report: z.string().nullable().optional(),
  }),
  z.object({ type: z.literal('chat_updated'), chat: Chat }),
  z.object({ type: z.literal('chat_deleted'), deleted_chat_id: Id }),
  /** It goes to one user alone. With no `user_id`, that is the first admin. */
  NotificationText.extend({ type: z.literal('notification'), user_id: Id.optional() }),
])
export type ProjectEvent = z.infer<typeof ProjectEvent>

/** Not replayed: a client subscribes, then fetches. */
export type ProjectFrame = ProjectEvent & { project_id: string }

export const ControlFrame = z.discriminatedUnion('type', [
  z.object({ type: z.literal('subscribed'), chat_id: Id.optional(), project_id: Id.optional() }),
  /** The log does not reach `after_seq`: fetch the messages again, then subscribe from their `last_seq`. */
  z.object({ type: z.literal('resync'), chat_id: Id, last_seq: z.number() }),
  ErrorBody.extend({
    type: z.literal('error'),
    chat_id: Id.optional(),
    project_id: Id.optional(),
    terminal_id: Id.optional(),
  }),
  z.object({ type: z.literal('pong') }),
])
export type ControlFrame = z.infer<typeof ControlFrame>

export type ServerFrame = ChatFrame | ProjectFrame | ControlFrame | TerminalFrame

export const ClientFrame = z.union([
  z.object({
    type: z.enum(['subscribe', 'unsubscribe']),
    chat_id: Id,
    after_seq: z.number().int().min(0).default(0),
  }),
  z.object({ type: z.enum(['subscribe', 'unsubscribe']), project_id: Id }),
  z.object({ type: z.literal('ping') }),
  TerminalRequest,
])
export type ClientFrame = z.input<typeof ClientFrame>
