import { z } from 'zod'
import { defineRoutes, Id, PageQuery, pageOf, QueryFlag, Timestamp } from './route.ts'

/** The most pressing first. */
export const InboxReason = z.enum(['request', 'approval', 'plan', 'failed', 'conflict', 'checks_failed', 'changes'])
export type InboxReason = z.infer<typeof InboxReason>

export const INBOX_REASONS: Record<InboxReason, string> = {
  request: 'Asks you',
  approval: 'Awaits approval',
  plan: 'Has a plan',
  failed: 'Failed',
  conflict: 'Conflicts',
  checks_failed: 'Checks failed',
  changes: 'Ready to review',
}

/** It is about a run, a schedule or a proposal if it names one, and else about its chat. */
export const InboxItem = z.object({
  reason: InboxReason,
  project_id: Id,
  project_name: z.string(),
  chat_id: Id.nullable(),
  /** The chat's latest task. */
  task_id: Id.nullable(),
  run_id: Id.nullable(),
  schedule_id: Id.nullable(),
  proposal_id: Id.nullable(),
  title: z.string(),
  detail: z.string(),
  since: Timestamp.nullable(),
})
export type InboxItem = z.infer<typeof InboxItem>

export const inboxRoutes = defineRoutes({
  listInbox: {
    method: 'GET',
    path: '/api/inbox',
    needs: 'read project',
    summary: 'List what needs a person in every project, the most pressing first; `quick` looks for no new conflicts',
    input: PageQuery.extend({ quick: QueryFlag.optional() }),
    output: pageOf(InboxItem),
  },
})
