import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import { hasCode, type Review, type ReviewPolicy, type Task } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import type { Connection } from '../connection/connect.ts'
import { color, note } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { attendTurn } from '../turns/attend.ts'
import { describeReview, type ReviewerOptions } from './reviews.ts'

const POLL_MS = 300

export type ReviewOptions = ReviewerOptions & { review?: ReviewPolicy['policy'] }

/** Naming a reviewer or a number of rounds asks for a review too. */
export function policyFrom({ review, reviewer, rounds }: ReviewOptions): ReviewPolicy | undefined {
  return review || reviewer || rounds
    ? { policy: review ?? 'on_success', agent: reviewer, max_rounds: rounds }
    : undefined
}

/** Follows an ended turn through its reviews and continuations. Gives the last of each; no review if it is not gated. */
export async function attendRounds(
  connection: Connection,
  invocation: Invocation,
  task: Task,
): Promise<{ task: Task; review: Review | undefined }> {
  let [review] = (await connection.api.listTaskReviews({ id: task.id })).items
  if (review && !invocation.json) note(color.dim('\nWaiting for the review…'))
  while (review && !review.outcome) review = await sleep(POLL_MS).then(() => reread(connection.api, review))
  if (review && !invocation.json) note(`${describeReview(printableData(review))}\n`)
  if (!review?.continuation_task_id) return { task, review }
  const next = await attendTurn(connection, invocation, { chatId: task.chat_id, taskId: review.continuation_task_id })
  return attendRounds(connection, invocation, next)
}

/** A review outlives a restart, so the wait does too. */
async function reread(api: Api, review: Review | undefined): Promise<Review | undefined> {
  try {
    return review && (await api.listTaskReviews({ id: review.task_id })).items[0]
  } catch (error) {
    if (hasCode(error, 'daemon_unreachable', 'shutting_down')) return review
    throw error
  }
}
