import { type MessageDelivery, type TaskOrigin, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, failedCheck } from '../../base/ensure.ts'
import type { ChatWrite } from '../../store/chat-log.ts'

/** A task that has not started. */
export interface Queued {
  id: string
  delivery: MessageDelivery
  not_before: Date | null
  origin: TaskOrigin
}

const MOST_TRIES = 10

/** Hands `change` the chat's queue, and again if `reorder` finds that the queue has changed meanwhile. */
export async function withQueue(
  sql: Sql,
  chatId: string,
  change: (queue: Queued[]) => Promise<unknown>,
): Promise<void> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const queue = await sql<Queued[]>`
      select id, delivery, not_before, origin from tasks where chat_id = ${chatId} and state = 'pending' order by position`
    try {
      await change(queue)
      return
    } catch (error) {
      if (failedCheck(error) !== 'same_queue') throw error
    }
  }
  throw new TenutoError('invalid_state', "This chat's queue keeps changing. Try again in a moment.")
}

/** Steers and interruptions go first, in the order in which they came. Nothing is put behind a task that waits for a time. */
export function usualPlace(others: Queued[], task: Pick<Queued, 'delivery' | 'not_before'>): number {
  const isPassed = (other: Queued): boolean =>
    task.delivery === 'queue' ? !task.not_before && Number(other.not_before) > Date.now() : other.delivery === 'queue'
  const place = others.findIndex(isPassed)
  return place < 0 ? others.length : place
}

/** The queued tasks, which must be exactly `from`, trade their places and those of their messages. */
export function reorder(chatId: string, from: string[], to: string[]): ChatWrite {
  return {
    events: [{ type: 'queue_reordered', task_ids: to }],
    // By way of negative places, since no two rows may have the same one at any moment.
    statements: (sql) => [
      ensure(
        sql,
        sql`array(select id from tasks where chat_id = ${chatId} and state = 'pending' order by position) = ${from}::text[]`,
        'same_queue',
      ),
      sql`update tasks set position = -other.position
        from unnest(${to}::text[], ${from}::text[]) as trade (taker, giver) join tasks as other on other.id = giver
        where tasks.id = taker`,
      sql`update messages set position = 2 * tasks.position from tasks
        where tasks.id = any(${to}::text[]) and task_id = tasks.id`,
      sql`update tasks set position = -position where id = any(${to}::text[])`,
      sql`update messages set position = -position where task_id = any(${to}::text[])`,
    ],
  }
}
