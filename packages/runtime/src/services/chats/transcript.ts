import { type ChatEvent, type Message, type MessagePage, type PageQuery, replyText } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { numberCursor, pageFrom } from '../../base/pages.ts'
import { FRONT } from '../../engine/dispatcher.ts'
import { extendReply, NO_REPLY, runningEvents } from '../../store/reply.ts'

type MessageRow = Omit<Message, 'created_at' | 'ended_at'> & {
  position: number
  last_seq: number
  events: ChatEvent[] | null
  created_at: Date
  ended_at: Date | null
}

/** One statement reads the page, the running turn's frames and `last_seq`, so that they show the same instant. */
export async function readMessages(sql: Sql, chatId: string, query: PageQuery): Promise<MessagePage> {
  const before = numberCursor(query.cursor) ?? Number.MAX_SAFE_INTEGER
  const rows = await sql<MessageRow[]>`
    select chats.last_seq, page.id, page.position, page.role, page.task_id, page.text, page.parts, page.created_at,
      coalesce(tasks.agent, page.speaker) as agent, tasks.model, tasks.state, tasks.error, tasks.usage, tasks.session_origin, tasks.ended_at,
      case when page.role = 'assistant' then nullif(tasks.host, ${FRONT}) end as worker,
      coalesce(jsonb_array_length(tasks.changed_paths), 0) as changed_files,
      case when page.role = 'assistant' then ${runningEvents(sql)} end as events
    from chats
    left join lateral (
      select * from messages where chat_id = chats.id and position < ${before}::bigint
      order by position desc limit ${query.limit + 1}
    ) as page on true
    left join tasks on tasks.id = page.task_id
    where chats.id = ${chatId}
    order by page.position desc`
  const { last_seq } = found(rows, 'chat', chatId)
  const messages = rows.filter((row) => row.id !== null)
  const page = pageFrom(messages, query.limit, toMessage, (row) => String(row.position))
  return { items: page.items.reverse(), next_cursor: page.next_cursor, last_seq }
}

export async function readAllMessages(sql: Sql, chatId: string): Promise<Message[]> {
  const pages: Message[][] = []
  let cursor: string | undefined
  do {
    const page = await readMessages(sql, chatId, { limit: 500, cursor })
    pages.unshift(page.items)
    cursor = page.next_cursor ?? undefined
  } while (cursor)
  return pages.flat()
}

function toMessage({ position: _, last_seq: __, events, ...row }: MessageRow): Message {
  const message = { ...row, created_at: row.created_at.toISOString(), ended_at: row.ended_at?.toISOString() ?? null }
  if (row.role !== 'assistant') {
    return { ...message, error: null, usage: null, session_origin: null, changed_files: 0, ended_at: null }
  }
  if (!events) return message
  const { parts, usage } = extendReply(NO_REPLY, events)
  return { ...message, parts, usage, text: replyText(parts) }
}
