import { z } from 'zod'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { CheckResult } from './checks.ts'

/** When a turn is reviewed. A message's comes before its chat's, and that before its project's. */
export const ReviewPolicy = z.strictObject({
  policy: z.enum(['none', 'on_success', 'on_failure', 'always']),
  /** By default, an agent other than the one that did the work. */
  agent: z.string().min(1).max(200).optional(),
  /** In place of `agent`: those that may review, in order of preference. */
  agents: z.array(z.string().min(1).max(200)).min(1).max(20).optional(),
  model: z.string().min(1).max(500).optional(),
  /** How many reviews one request may get. */
  max_rounds: z.number().int().min(1).max(10).optional(),
})
export type ReviewPolicy = z.infer<typeof ReviewPolicy>

export const ReviewOutcome = z.enum(['approved', 'rejected', 'blocked', 'error', 'timeout', 'invalid_output'])
export type ReviewOutcome = z.infer<typeof ReviewOutcome>

export const Verdict = z
  .object({
    outcome: z.enum(['approved', 'rejected', 'blocked']).describe('"blocked" means that you could not judge the work'),
    reason: z.string().trim().min(1).max(4000),
    confidence: z.number().min(0).max(1).optional(),
    missing_work: z
      .array(z.string().trim().min(1).max(1000))
      .max(20)
      .default([])
      .describe('For a rejection: each thing that is still to be done'),
    next_round_guidance: z.string().trim().max(4000).optional().describe('For a rejection: how to go about it'),
  })
  .refine(({ outcome, missing_work }) => outcome !== 'approved' || missing_work.length === 0, {
    error: 'approved work has no missing_work; reject it, or leave that out',
    path: ['missing_work'],
  })
  .refine(
    (verdict) => verdict.outcome !== 'rejected' || verdict.missing_work.length > 0 || verdict.next_round_guidance,
    {
      error: 'a rejection needs missing_work or next_round_guidance',
      path: ['missing_work'],
    },
  )
export type Verdict = z.infer<typeof Verdict>

export const Review = z.object({
  id: Id,
  chat_id: Id,
  /** The turn under review. */
  task_id: Id,
  round: z.number(),
  max_rounds: z.number(),
  status: z.enum(['checking', 'reviewing', 'done']),
  reviewer: z.string().nullable(),
  /** The reviewer's own hidden chat. */
  reviewer_chat_id: Id.nullable(),
  checks: z.array(CheckResult),
  outcome: ReviewOutcome.nullable(),
  decided_by: z.enum(['reviewer', 'user', 'tenuto']).nullable(),
  reason: z.string().nullable(),
  confidence: z.number().nullable(),
  missing_work: z.array(z.string()),
  next_round_guidance: z.string().nullable(),
  continuation_task_id: Id.nullable(),
  /** The chat's files are still those that were reviewed. */
  is_current: z.boolean(),
  created_at: Timestamp,
  decided_at: Timestamp.nullable(),
})
export type Review = z.infer<typeof Review>

/** Whether the user may still give the verdict: the review is open, or ended without anyone judging the work. */
export function takesVerdict({ outcome }: Pick<Review, 'outcome'>): boolean {
  return outcome !== 'approved' && outcome !== 'rejected'
}

/** Whether the user may approve work that the reviewer rejected: no further round came of that. */
export function canOverrule(review: Pick<Review, 'outcome' | 'decided_by' | 'continuation_task_id'>): boolean {
  return review.outcome === 'rejected' && review.decided_by === 'reviewer' && review.continuation_task_id === null
}

export const reviewRoutes = defineRoutes({
  requestReview: {
    method: 'POST',
    path: '/api/tasks/:id/reviews',
    needs: 'write task',
    summary: 'Have a finished turn reviewed, unless it has a verdict',
    status: 202,
    input: ReviewPolicy.omit({ policy: true }),
    output: Review,
  },
  listTaskReviews: {
    method: 'GET',
    path: '/api/tasks/:id/reviews',
    needs: 'read task',
    summary: "List a turn's reviews; it has at most one",
    input: PageQuery,
    output: pageOf(Review),
  },
  listChatReviews: {
    method: 'GET',
    path: '/api/chats/:id/reviews',
    needs: 'read chat',
    summary: "List a chat's reviews, the latest first",
    input: PageQuery,
    output: pageOf(Review),
  },
  giveVerdict: {
    method: 'POST',
    path: '/api/reviews/:id/verdict',
    needs: 'write review',
    startersOnly: true,
    summary: "Approve or reject a turn in its reviewer's place, or overrule a last rejection",
    input: Verdict,
    output: Review,
  },
})
