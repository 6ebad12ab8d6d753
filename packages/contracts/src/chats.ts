import { z } from 'zod'
import { Adoption } from './adoption.ts'
import { ChecksStatus, FixRounds } from './automation/checks.ts'
import { HookDepth } from './automation/hooks.ts'
import { ReviewPolicy } from './automation/reviews.ts'
import { ChatOutcome, ChatQuery } from './chat-list.ts'
import { Attachment } from './parts.ts'
import { Done, defineRoutes, Id, Name, PageQuery, pageOf, QueryFlag, Timestamp } from './route.ts'
import { Access, MessageDelivery, QueuedTask, TaskError, TurnChoice } from './tasks.ts'
import { MessagePage } from './transcript/messages.ts'

export const MAX_ATTACHMENT_BYTES = 20 * 2 ** 20

/** `edits` allows reads and edits inside the worktree and asks for the rest. */
export const Permissions = z.enum(['edits', 'ask', 'all'])
export type Permissions = z.infer<typeof Permissions>

/** `failed` means that the latest turn failed or was interrupted. */
export const ChatStatus = z.enum(['idle', 'working', 'needs_you', 'failed', 'archived'])
export type ChatStatus = z.infer<typeof ChatStatus>

/** A number, or a link. */
const ForgeReference = z.union([z.int32().min(1), z.string().min(1).max(2000)])

const Title = z.string().trim().min(1).max(200)

/** What happens after a usage limit. Null leaves each to the settings. */
const LimitPolicy = z.object({
  fallback_agents: z.array(Name).max(20).nullable(),
  resume_at_reset: z.boolean().nullable(),
})

export const Chat = z.object({
  id: Id,
  project_id: Id,
  /** Taken from the first message unless the user gives one; empty until then. */
  title: z.string(),
  status: ChatStatus,
  /** Set while it is `working` only in that its next turn waits for this time. */
  waits_until: Timestamp.nullable(),
  outcome: ChatOutcome,
  permissions: Permissions,
  /** `read_only` is Ask mode: turns read the live checkout, with no worktree. */
  access: Access,
  /** Null leaves it to the project. */
  review: ReviewPolicy.nullable(),
  ...LimitPolicy.shape,
  /** The agent and model of the latest turn, which a message without its own will use. */
  agent: z.string().nullable(),
  model: z.string().nullable(),
  /** The agent `auto` chooses for a message that names no agent. A message that names one ends this. */
  managed: z.boolean(),
  /** The branch or commit that it was asked to start from; null for the checkout as it was. */
  base: z.string().nullable(),
  branch: z.string().nullable(),
  /** Where in the worktree its agents start; null for the top. */
  folder: z.string().nullable(),
  /** Each turn is applied once it has completed, and has passed its checks and review. */
  auto_apply: z.boolean(),
  worktree_path: z.string().nullable(),
  changed_files: z.number(),
  checks: ChecksStatus,
  fix_rounds: FixRounds,
  /** It serves a step, a reviewer or a sub-agent, and takes no messages. */
  hidden: z.boolean(),
  last_seq: z.number(),
  created_at: Timestamp,
  updated_at: Timestamp,
})
export type Chat = z.infer<typeof Chat>

export const NewMessage = z.object({
  text: z.string().min(1),
  ...TurnChoice.shape,
  delivery: MessageDelivery.optional(),
  /** Instructions for this turn alone, added to the agent's own. */
  system_prompt: z.string().max(100_000).optional(),
  attachment_ids: z.array(Id).max(20).optional(),
  idempotency_key: z.string().min(1).max(200).optional(),
  /** Nobody is watching: a permission request times out into a refusal. */
  unattended: z.boolean().optional(),
  /** From a hook: its `TENUTO_HOOK_DEPTH`. */
  hook_depth: HookDepth.optional(),
  review: ReviewPolicy.optional(),
})
export type NewMessage = z.infer<typeof NewMessage>

export const ChatPatch = z.object({
  title: Title.optional(),
  permissions: Permissions.optional(),
  access: Access.optional(),
  review: ReviewPolicy.nullable().optional(),
  fix_rounds: FixRounds.optional(),
  auto_apply: z.boolean().optional(),
  ...LimitPolicy.partial().shape,
})
export type ChatPatch = z.infer<typeof ChatPatch>

export const NewChat = z.object({
  project_id: Id,
  /** A session of an agent's own program, whose transcript the chat begins with. */
  adopt: Adoption.optional(),
  ...ChatPatch.shape,
  review: ReviewPolicy.optional(),
  /** A folder of the project, from its top, in which agents start. They can still change the rest. */
  folder: z.string().max(4000).optional(),
  /** A branch or commit to start from, in place of the checkout as it is. */
  base: z.string().min(1).max(500).optional(),
  /** Its text goes ahead of the first message. */
  issue: ForgeReference.optional(),
  /** The same, and the chat starts on its branch and updates it. */
  pull_request: ForgeReference.optional(),
  /** Lets the set-up and checks run the code of a fork that is none of your remotes. */
  trust_fork: z.boolean().optional(),
})
export type NewChat = z.infer<typeof NewChat>

/** `excerpt` is the place in the message `message_id` that a search found, where the title does not have its words. */
export const FoundChat = Chat.extend({ excerpt: z.string().optional(), message_id: Id.optional() })
export type FoundChat = z.infer<typeof FoundChat>

export const chatRoutes = defineRoutes({
  createChat: {
    method: 'POST',
    path: '/api/chats',
    needs: 'write project',
    adminFields: ['adopt', 'trust_fork'],
    summary: 'Start a chat',
    status: 201,
    input: NewChat,
    output: Chat,
  },
  listChats: {
    method: 'GET',
    path: '/api/chats',
    needs: 'read project',
    summary: 'List chats, the most recently used first',
    input: ChatQuery,
    output: pageOf(FoundChat),
  },
  getChat: { method: 'GET', path: '/api/chats/:id', needs: 'read chat', summary: 'Read a chat', output: Chat },
  updateChat: {
    method: 'PATCH',
    path: '/api/chats/:id',
    needs: 'write chat',
    summary:
      'Rename a chat, or change its permissions, Ask mode, review policy, `auto_apply` or what follows a usage limit',
    input: ChatPatch,
    output: Chat,
  },
  stopChat: {
    method: 'POST',
    path: '/api/chats/:id/stop',
    needs: 'write chat',
    summary: 'Withdraw its queue, and end its turn, checks and set-up',
    output: z.object({
      task_ids: z.array(z.string()),
      /** A check or a set-up outside a turn was ended. */
      ended_command: z.boolean(),
    }),
  },
  archiveChat: {
    method: 'POST',
    path: '/api/chats/:id/archive',
    needs: 'write chat',
    summary: 'Archive a chat and remove its worktree',
    input: z.object({ force: z.boolean().optional() }),
    output: Chat,
  },
  archiveChats: {
    method: 'POST',
    path: '/api/projects/:id/archive-chats',
    needs: 'write project',
    summary: 'Archive several chats; one that is refused does not stop the others',
    input: z.object({ chat_ids: z.array(Id).min(1).max(500), force: z.boolean().optional() }),
    output: z.object({ archived: z.array(Chat), refused: z.array(TaskError.extend({ chat_id: Id })) }),
  },
  unarchiveChat: {
    method: 'POST',
    path: '/api/chats/:id/unarchive',
    needs: 'write chat',
    summary: 'Bring a chat back',
    output: Chat,
  },
  deleteChat: {
    method: 'DELETE',
    path: '/api/chats/:id',
    needs: 'write chat',
    summary: 'Delete a chat for good',
    input: z.object({ force: QueryFlag.optional() }),
    output: Done,
  },
  exportChat: {
    method: 'GET',
    path: '/api/chats/:id/export',
    needs: 'read chat',
    summary: 'Download a whole chat',
    input: z.object({ format: z.enum(['markdown', 'json']).default('markdown') }),
    output: 'bytes',
  },
  sendMessage: {
    method: 'POST',
    path: '/api/chats/:id/messages',
    needs: 'write chat',
    summary: 'Send a message, which queues a turn',
    status: 202,
    input: NewMessage,
    output: QueuedTask,
  },
  runCommand: {
    method: 'POST',
    path: '/api/chats/:id/commands',
    needs: 'write chat',
    summary: "Queue a shell command in the chat's worktree; its output streams as a tool call",
    status: 202,
    input: z.object({ command: z.string().min(1).max(100_000) }),
    output: QueuedTask,
  },
  listMessages: {
    method: 'GET',
    path: '/api/chats/:id/messages',
    needs: 'read chat',
    summary: 'Read the latest messages; the cursor leads to older ones',
    input: PageQuery,
    output: MessagePage,
  },
  uploadAttachment: {
    method: 'POST',
    path: '/api/chats/:id/attachments',
    needs: 'write chat',
    summary: 'Store a file of up to 20 MiB to send with a message',
    status: 201,
    input: z.object({
      name: z.string().min(1).max(255),
      media_type: z.string().max(255),
      /** Base64. */
      data: z.string(),
    }),
    output: Attachment,
  },
  listAttachments: {
    method: 'GET',
    path: '/api/chats/:id/attachments',
    needs: 'read chat',
    summary: "List a chat's attachments, sent or not",
    input: PageQuery,
    output: pageOf(Attachment),
  },
  deleteAttachment: {
    method: 'DELETE',
    path: '/api/attachments/:id',
    needs: 'write attachment',
    summary: "Delete an attachment's content. A message keeps its name",
    output: Done,
  },
  getAttachment: {
    method: 'GET',
    path: '/api/attachments/:id',
    needs: 'read attachment',
    summary: 'Download an attachment',
    output: 'bytes',
  },
})
