import type { ChatEvent, ChatFrame } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../base/ids.ts'

const PAGE_FRAMES = 200
const PAGE_BYTES = 2 ** 20

/** The next page of a chat's log, and where the log ends. */
export async function readFrames(
  sql: Sql,
  chatId: string,
  afterSeq: number,
): Promise<{ frames: ChatFrame[]; lastSeq: number }> {
  const rows = await sql<{ last_seq: number; events: { seq: number; event: ChatEvent }[] }[]>`
    select last_seq, (
      select coalesce(json_agg(json_build_object('seq', seq, 'event', event) order by seq), '[]')
      from (
        select seq, event, sum(size) over (order by seq) - size as bytes_before
        from (
          select seq, event, octet_length(event::text) as size from frames
          where chat_id = ${chatId} and seq > ${afterSeq}::bigint order by seq limit ${PAGE_FRAMES}
        ) as page
      ) as sized where bytes_before < ${PAGE_BYTES}
    ) as events
    from chats where id = ${chatId}`
  const { last_seq, events } = found(rows, 'chat', chatId)
  return { lastSeq: last_seq, frames: events.map(({ seq, event }) => ({ ...event, chat_id: chatId, seq })) }
}

/** Drops frames older than a day, always from the start of a chat's log. A running turn needs its own, so it keeps them. */
export async function trimFrames(sql: Sql): Promise<void> {
  await sql`
    delete from frames using (
      select chat_id, max(seq) as seq from frames where created_at < now() - interval '1 day' group by chat_id
    ) as old
    where frames.chat_id = old.chat_id and frames.seq <= old.seq
      and not exists (select from tasks where tasks.chat_id = old.chat_id and state = 'running')`
}
