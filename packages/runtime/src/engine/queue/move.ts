import { type MessageDelivery, PLAN_MODE, TenutoError } from '@tenuto/contracts'
import { together } from '../../store/chat-log.ts'
import type { Core } from '../../store/core.ts'
import { loadTask } from '../../store/task-row.ts'
import { NEW_TASKS_CHANNEL } from '../dispatcher.ts'
import { type Queued, reorder, usualPlace, withQueue } from './order.ts'

export interface Move {
  before?: string
  delivery: MessageDelivery
}

/** Gives a queued task another place. A steer that ends up behind an ordinary message becomes an ordinary one. */
export async function moveTask({ sql, log }: Pick<Core, 'sql' | 'log'>, id: string, move: Move): Promise<void> {
  if (move.before !== undefined && move.delivery !== 'queue')
    throw new TenutoError('invalid_request', 'A message that steers or interrupts goes first. Leave `before` out.')
  const { chat_id } = await loadTask(sql, id)
  await withQueue(sql, chat_id, (queue) => {
    const task = queue.find((each) => each.id === id)
    if (!task) throw noLongerQueued()
    const others = queue.filter((each) => each !== task)
    const moved = { ...task, delivery: move.delivery }
    const order = others.toSpliced(move.before === id ? queue.indexOf(task) : placeOf(others, move), 0, moved)
    const ordinary = order.findIndex(({ delivery }) => delivery === 'queue')
    const behind = ordinary < 0 ? [] : idsOf(order.slice(ordinary))
    const write = together(reorder(chat_id, idsOf(queue), idsOf(order)), {
      statements: () => [
        sql`update tasks set delivery = ${move.delivery},
          not_before = case when ${move.delivery} = 'queue' then not_before end where id = ${id}`,
        // As for one that is sent so, it corrects a plan that is being made.
        sql`update tasks set mode = ${PLAN_MODE}
          where id = ${id} and delivery <> 'queue' and kind = 'turn' and mode is null and origin <> 'tenuto'
            and exists (select from tasks where chat_id = ${chat_id} and state = 'running' and mode = ${PLAN_MODE})`,
        sql`update tasks set delivery = 'queue' where id = any(${behind}::text[]) and delivery <> 'queue'`,
        sql`select pg_notify(${NEW_TASKS_CHANNEL}, '')`,
      ],
    })
    return log.write(chat_id, write)
  })
}

export function noLongerQueued(): TenutoError {
  return new TenutoError('invalid_state', 'That message is no longer queued. Send a new one instead.')
}

function placeOf(others: Queued[], { before, delivery }: Move): number {
  if (delivery !== 'queue') return usualPlace(others, { delivery, not_before: null })
  const place = before === undefined ? others.length : others.findIndex(({ id }) => id === before)
  if (place >= 0) return place
  throw new TenutoError('invalid_state', "`before` names no message in this chat's queue. It may have started.")
}

function idsOf(queue: Queued[]): string[] {
  return queue.map(({ id }) => id)
}
