import { type Message, type MessagePage, numberCursor, type PageQuery, replyText } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { nameOfActor } from '@tenuto/memory'
import { found } from '../../base/ids.ts'
import { pageFrom } from '../../base/pages.ts'
import { readRunningReply } from '../../store/reply.ts'
import { FRONT } from '../../store/task-row.ts'

/** A page ends with the message that takes it past this. */
export const PAGE_BYTES = 16 * 2 ** 20

type MessageRow = Omit<Message, 'created_at' | 'ended_at'> & {
  position: number
  user_id: string
  user_name: string | null
  last_seq: number
  started_seq: number | null
  /** False for the first message that the page has no room for. */
  fits: boolean
  created_at: Date
  ended_at: Date | null
}

/** A running turn's reply is read up to the page's `last_seq`, so that both show the same instant. */
export async function readMessages(sql: Sql, chatId: string, query: PageQuery): Promise<MessagePage> {
  const page = await readPage(sql, chatId, query, 'back')
  return { ...page, items: page.items.reverse() }
}

/** Oldest first, with one page in memory at a time. */
export async function* readAllMessages(sql: Sql, chatId: string): AsyncGenerator<Message> {
  let cursor: string | undefined
  do {
    const page = await readPage(sql, chatId, { limit: 500, cursor }, 'forward')
    yield* page.items
    cursor = page.next_cursor ?? undefined
  } while (cursor)
}

async function readPage(sql: Sql, chatId: string, query: PageQuery, way: 'back' | 'forward'): Promise<MessagePage> {
  const from = numberCursor(query.cursor) ?? (way === 'back' ? Number.MAX_SAFE_INTEGER : Number.MIN_SAFE_INTEGER)
  const [beyond, order] = way === 'back' ? [sql`<`, sql`desc`] : [sql`>`, sql`asc`]
  const rows = await sql<MessageRow[]>`
    select chats.last_seq, page.id, page.position, page.role, page.task_id, page.created_at, fits,
      case when page.role = 'user' then tasks.origin end as origin, started_seq, tasks.actor->>'id' as user_id,
      case when page.role = 'user' and tasks.origin = 'person' then ${nameOfActor(sql)} end as user_name,
      case when fits then page.text end as text, case when fits then page.parts end as parts,
      coalesce(tasks.agent, page.speaker) as agent, tasks.model, tasks.state, tasks.error, tasks.usage, tasks.session_origin, tasks.ended_at,
      case when page.role = 'assistant' then nullif(tasks.host, ${FRONT}) end as worker,
      coalesce(jsonb_array_length(tasks.changed_paths), 0) as changed_files
    from chats
    left join lateral (
      select *, coalesce(sum(octet_length(parts::text)) over earlier, 0) < ${PAGE_BYTES} as fits from (
        select * from messages where chat_id = chats.id and position ${beyond} ${from}::bigint
        order by position ${order} limit ${query.limit + 1}
      ) as latest window earlier as (order by position ${order} rows between unbounded preceding and 1 preceding)
    ) as page on true
    left join tasks on tasks.id = page.task_id
    where chats.id = ${chatId}
    order by page.position ${order}`
  const { last_seq } = found(rows, 'chat', chatId)
  const messages = rows.filter((row) => row.id !== null)
  const count = Math.min(query.limit, messages.filter(({ fits }) => fits).length)
  const read = (row: MessageRow): Promise<Message> => toMessage(sql, chatId, row)
  const { items, next_cursor } = pageFrom(messages, count, read, (row) => row.position)
  return { items: await Promise.all(items), next_cursor, last_seq }
}

async function toMessage(sql: Sql, chat_id: string, given: MessageRow): Promise<Message> {
  const { position: _, fits: __, last_seq, started_seq, user_id, user_name, ...row } = given
  const message = { ...row, created_at: row.created_at.toISOString(), ended_at: row.ended_at?.toISOString() ?? null }
  if (row.role !== 'assistant') {
    const from = user_name !== null && { actor: { id: user_id, name: user_name } }
    return { ...message, ...from, error: null, usage: null, session_origin: null, changed_files: 0, ended_at: null }
  }
  if (row.state !== 'running' || !row.task_id) return message
  const { parts, usage } = await readRunningReply(sql, { id: row.task_id, chat_id, started_seq }, last_seq)
  return { ...message, parts, usage, text: replyText(parts) }
}
