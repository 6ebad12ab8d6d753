import type { PermissionAsk } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { alreadyAnswered, chosenOption } from '../../../engine/permissions/options.ts'
import type { UserAnswer } from '../../../store/chat-host.ts'
import { wakeWorkers } from '../protocol.ts'

/** Stores the answer to a request of a worker's agent, for that worker to take. False if it is no such request. */
export async function leaveAnswer(sql: Sql, requestId: string, answer: UserAnswer): Promise<boolean> {
  const [request] = await sql<{ event: PermissionAsk }[]>`
    select event from permission_requests as requests
    join chats on chats.id = requests.chat_id and holder is not null
    join tasks on tasks.chat_id = chats.id and state = 'running'
    join frames on frames.chat_id = chats.id and seq > started_seq
    where requests.id = ${requestId} and resolved_at is null and event->>'request_id' = requests.id`
  if (!request) return false
  chosenOption(request.event.options, answer.option_id)
  const [stored] = await sql.batch([
    sql`update permission_requests set answer = ${JSON.stringify(answer)}::text::json
      where id = ${requestId} and answer is null and resolved_at is null returning id`,
    wakeWorkers(sql),
  ])
  if (stored.length === 0) throw alreadyAnswered()
  return true
}
