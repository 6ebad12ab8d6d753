import { type ChatEvent, contentOf, foldReply, type Part, type Usage } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { readFrames } from './frames.ts'
import { ToolCallLimit } from './tool-calls.ts'

/** What a turn has put in the log so far. */
export interface Reply {
  parts: Part[]
  usage: Usage | null
  /** How many of its events made or settled a request. */
  requestFrames: number
}

export interface RunningTask {
  id: string
  chat_id: string
  started_seq: number | null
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

/** What a running task has logged, up to `lastSeq` if one is given. The log is read a page at a time. */
export async function readRunningReply(sql: Sql, task: RunningTask, lastSeq = Infinity): Promise<Reply> {
  const limit = new ToolCallLimit(task)
  let reply = NO_REPLY
  for (let seq = task.started_seq ?? 0; seq < lastSeq; ) {
    const { frames } = await readFrames(sql, task.chat_id, seq)
    seq = frames.at(-1)?.seq ?? Infinity
    const { events, keep } = limit.apply(frames.filter((frame) => frame.task_id === task.id && frame.seq <= lastSeq))
    if (keep.length > 0) await sql.batch(keep.map((statement) => statement(sql)))
    reply = extendReply(reply, events)
  }
  return reply
}

/** The reply of a task that has ended. */
export async function readReplyParts(sql: Sql, taskId: string | null): Promise<Part[]> {
  const [reply] = await sql<{ parts: Part[] }[]>`
    select parts from messages where task_id = ${taskId} and role = 'assistant'`
  return reply?.parts ?? []
}
