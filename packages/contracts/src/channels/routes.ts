import { z } from 'zod'
import { NotificationEvent } from '../automation/notifications.ts'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'

export const ChannelState = z.enum(['connecting', 'connected', 'needs_sign_in', 'failing'])
export type ChannelState = z.infer<typeof ChannelState>

export const CHANNEL_STATE_WORDS: Record<ChannelState, string> = {
  connecting: 'connecting',
  connected: 'connected',
  needs_sign_in: 'waits for a sign-in',
  failing: 'failing',
}

export const Channel = z.object({
  name: z.string(),
  platform: z.string(),
  state: ChannelState,
  /** The bot's name on its platform, once it has connected. */
  bot: z.string().nullable(),
  /** It stays after the channel has recovered. Only an admin is told this and `sign_in_url`. */
  last_error: z.object({ message: z.string(), at: Timestamp }).nullable(),
  /** To scan as a QR code. */
  sign_in_url: z.string().nullable(),
  /** How many messages wait to be sent. */
  unsent: z.number(),
})
export type Channel = z.infer<typeof Channel>

export const ChannelAccount = z.object({
  id: Id,
  channel: z.string(),
  /** On the platform. */
  name: z.string(),
  user: z.object({ id: Id, name: z.string() }),
  created_at: Timestamp,
})
export type ChannelAccount = z.infer<typeof ChannelAccount>

export const ConversationPatch = z.object({
  /** Another project begins another chat. Null unbinds it. */
  project_id: Id.nullable().optional(),
  notify: z.array(NotificationEvent).max(20).optional(),
  /** The schedules whose results it gets. A schedule has one conversation, and leaves any other. */
  schedule_ids: z.array(Id).max(200).optional(),
  /** It may write memory for every project. Only an admin sets this. */
  global_memory: z.boolean().optional(),
})
export type ConversationPatch = z.infer<typeof ConversationPatch>

export const Conversation = ConversationPatch.required().extend({
  id: Id,
  channel: z.string(),
  kind: z.enum(['direct', 'group', 'thread']),
  title: z.string(),
  chat_id: Id.nullable(),
})
export type Conversation = z.infer<typeof Conversation>

const Instructions = z.object({ path: z.string(), text: z.string(), digest: z.string().nullable() })

export const channelRoutes = defineRoutes({
  listChannels: {
    method: 'GET',
    path: '/api/channels',
    needs: 'self',
    summary: 'List the channels, each with its state and last error',
    input: PageQuery,
    output: pageOf(Channel),
  },
  createPairing: {
    method: 'POST',
    path: '/api/channels/pairings',
    needs: 'self',
    summary: 'Make a code that, sent to a bot as `/pair CODE`, lets that account act as you',
    status: 201,
    input: z.object({ project_id: Id }),
    output: z.object({ code: z.string(), expires_at: Timestamp }),
  },
  listChannelAccounts: {
    method: 'GET',
    path: '/api/channels/accounts',
    needs: 'self',
    summary: "List your paired accounts; for an admin, everybody's",
    input: PageQuery,
    output: pageOf(ChannelAccount),
  },
  unpairChannelAccount: {
    method: 'DELETE',
    path: '/api/channels/accounts/:id',
    needs: 'self',
    summary: 'End a pairing',
    output: Done,
  },
  listConversations: {
    method: 'GET',
    path: '/api/channels/conversations',
    needs: 'self',
    summary: "List your direct messages with bots, and your projects' groups and threads",
    input: PageQuery,
    output: pageOf(Conversation),
  },
  updateConversation: {
    method: 'PATCH',
    path: '/api/channels/conversations/:id',
    needs: 'self',
    summary: "Set a conversation's project, notifications and schedules, or let it write memory for every project",
    input: ConversationPatch,
    output: Conversation,
  },
  getConversationInstructions: {
    method: 'GET',
    path: '/api/channels/conversations/:id/instructions',
    needs: 'self',
    summary: "Read a conversation's `CHANNEL.md`",
    output: Instructions,
  },
  saveConversationInstructions: {
    method: 'PATCH',
    path: '/api/channels/conversations/:id/instructions',
    needs: 'self',
    summary: "Replace a conversation's `CHANNEL.md`, if it is still at `digest`",
    input: z.object({ text: z.string().max(20_000), digest: z.string().max(200).nullable() }),
    output: Instructions,
  },
})
