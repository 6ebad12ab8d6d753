import type { ReviewPolicy } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import type { ReviewRow } from './review-row.ts'

/** The notices of what a user does with a turn's work, after which it is no longer the gate's to take further. */
const USER_ACTIONS = ['applied', 'discarded', 'rewound']

/** Completes "It was not sent back to the agent, since". */
export const OVERTAKEN = {
  gate_off: 'the review gate was turned off',
  ask_mode: 'the chat is in Ask mode',
  replaced: 'you have sent another message',
  handled: 'you have applied, discarded or rewound changes',
} as const

/**
 * What the user has done since the reviewed turn that a further round would go against: a key of `OVERTAKEN`, or null.
 * It is SQL, so that the commit which queues a round can check it under the chat's lock. That round is `nextId`.
 */
export function overtakenBy(sql: Sql, review: ReviewRow, ofProject: ReviewPolicy | undefined, nextId = ''): Statement {
  return sql`(
    with recursive rounds as (
      select task_id, round, requested_seq from reviews where id = ${review.id}
      union all
      select earlier.task_id, earlier.round, earlier.requested_seq
      from reviews as earlier join rounds on continuation_task_id = rounds.task_id
    )
    select case
      when (coalesce(review_seq >= (select max(requested_seq) from rounds), first.review is null or review_seq >= first.position))
        and coalesce(chats.review->>'policy', ${ofProject?.policy ?? 'none'}) = 'none' then 'gate_off'
      when chats.access = 'read_only' and reviewed.access = 'write' then 'ask_mode'
      when exists (select from tasks where chat_id = chats.id and position > reviewed.position and id <> ${nextId}
        and kind = 'turn' and origin <> 'wake' and not (state = 'cancelled' and started_at is null)) then 'replaced'
      when exists (select from messages where chat_id = chats.id and position > 2 * greatest(reviewed.position, ${review.requested_seq}::bigint)
        and role = 'system' and parts->0->>'code' = any(${USER_ACTIONS}::text[])) then 'handled'
    end
    from tasks as reviewed join chats on chats.id = reviewed.chat_id,
      (select review, position from rounds join tasks on id = task_id order by round limit 1) as first
    where reviewed.id = ${review.task_id})`
}

export async function readOvertaken(
  sql: Sql,
  review: ReviewRow,
  ofProject: ReviewPolicy | undefined,
): Promise<keyof typeof OVERTAKEN | null> {
  const [{ why }] = await sql<[{ why: keyof typeof OVERTAKEN | null }]>`
    select ${overtakenBy(sql, review, ofProject)} as why`
  return why
}
