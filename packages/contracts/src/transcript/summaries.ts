import { z } from 'zod'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'

/** What the built-in agent reads in place of older messages. The messages themselves stay as they are. */
export const Summary = z.object({
  id: Id,
  /** 0 for a summary of messages; above that, of summaries. */
  depth: z.number(),
  text: z.string(),
  /** `cut` is made of excerpts, because the model gave no summary that fitted. `window` marks what a sliding window left out. */
  method: z.enum(['normal', 'aggressive', 'cut', 'window']),
  /** Each step of a built-in agent's reply counts as a message. */
  message_count: z.number(),
  from: Timestamp,
  to: Timestamp,
  agents: z.array(z.string()),
})
export type Summary = z.infer<typeof Summary>

export const SummaryDetail = Summary.extend({
  chat_id: Id,
  parent_id: Id.nullable(),
  /** Its sources are the one or the other. */
  children: z.array(Summary),
  message_ids: z.array(Id),
})
export type SummaryDetail = z.infer<typeof SummaryDetail>

export const summaryRoutes = defineRoutes({
  listSummaries: {
    method: 'GET',
    path: '/api/chats/:id/summaries',
    needs: 'read chat',
    summary: "List the summaries that stand for a chat's older messages, oldest first",
    input: PageQuery,
    output: pageOf(Summary),
  },
  getSummary: {
    method: 'GET',
    path: '/api/summaries/:id',
    needs: 'read summary',
    summary: 'Read a summary, with the summaries or messages that it was made from',
    output: SummaryDetail,
  },
})
