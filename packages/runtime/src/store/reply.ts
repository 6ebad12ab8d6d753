import { type ChatEvent, contentOf, foldReply, type Part, type Usage } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../base/ensure.ts'

/** What a turn has put in the log so far. */
export interface Reply {
  parts: Part[]
  usage: Usage | null
  /** How many of its events made or settled a request. */
  requestFrames: number
}

export const NO_REPLY: Reply = { parts: [], usage: null, requestFrames: 0 }

export function extendReply(reply: Reply, events: ChatEvent[]): Reply {
  const usage = events.findLast((event) => event.type === 'usage')
  const requests = events.filter(({ type }) => type === 'permission_request' || type === 'permission_resolved')
  return {
    parts: events.reduce(foldReply, reply.parts),
    usage: usage ? contentOf(usage) : reply.usage,
    requestFrames: reply.requestFrames + requests.length,
  }
}

/** In a query that reads `tasks`: the events that a running task has logged, or null for any other task. */
export function runningEvents(sql: Sql): Statement {
  return sql`case when tasks.state = 'running' then (
    select coalesce(json_agg(event order by seq), '[]') from frames
    where frames.chat_id = tasks.chat_id and seq > tasks.started_seq and event->>'task_id' = tasks.id
  ) end`
}
