import { z } from 'zod'
import { Id, PageQuery, type QueryFlag } from './route.ts'

/** What has become of a chat's work. `pull_request` means that one is open. */
export const ChatOutcome = z.enum(['asked', 'staged', 'conflicting', 'applied', 'committed', 'pull_request', 'merged'])
export type ChatOutcome = z.infer<typeof ChatOutcome>

export const OUTCOME_NAMES: Record<ChatOutcome, string> = {
  asked: 'asked only',
  staged: 'staged',
  conflicting: 'conflicting',
  applied: 'applied',
  committed: 'committed',
  pull_request: 'pull request open',
  merged: 'merged',
}

/** A `QueryFlag` of its own for each field: the OpenAPI document loses a type of one that a query uses twice. */
const flag = (): z.ZodOptional<typeof QueryFlag> => z.union([z.boolean(), z.stringbool()]).optional()

export const ChatQuery = PageQuery.extend({
  project_id: Id.optional(),
  /** Words in the title or the messages, in any letter case. */
  search: z.string().max(200).optional(),
  titles_only: flag(),
  outcome: ChatOutcome.optional(),
  /** First holds the chats against the checkout, for conflicts and for applies since committed. `outcome` implies it. */
  refresh: flag(),
  id_prefix: z.string().max(200).optional(),
  archived: flag(),
})
export type ChatQuery = z.infer<typeof ChatQuery>
