import { cutToTokens, type Room, tokensOf } from '@tenuto/agents'
import type { Summary, SummaryDetail } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { NewSummary } from './compaction.ts'
import { quoted } from './entries.ts'

const SHORTEST_PIECE = 25

export interface SummaryRow extends Omit<Summary, 'from' | 'to'> {
  chat_id: string
  parent_id: string | null
  from_at: Date
  to_at: Date
}

export function toSummary({ id, text, method, depth, message_count, agents, from_at, to_at }: SummaryRow): Summary {
  return { id, text, method, depth, message_count, agents, from: from_at.toISOString(), to: to_at.toISOString() }
}

/** Those that no other covers, oldest first. With `afterSeq`, only those that reach past it. */
export function selectTopSummaries(sql: Sql, chatId: string, afterSeq = 0): ReturnType<typeof sql<SummaryRow[]>> {
  return sql<SummaryRow[]>`
    select * from summaries where chat_id = ${chatId} and parent_id is null and last_seq > ${afterSeq} order by place`
}

export async function listSummaries(sql: Sql, chatId: string): Promise<Summary[]> {
  await loadChat(sql, chatId)
  return (await selectTopSummaries(sql, chatId)).map(toSummary)
}

export async function readSummary(sql: Sql, id: string): Promise<SummaryDetail> {
  const [rows, children, sources] = await sql.batch([
    sql<SummaryRow[]>`select * from summaries where id = ${id}`,
    sql<SummaryRow[]>`select * from summaries where parent_id = ${id} order by place`,
    sql<{ message_id: string }[]>`
      select message_id from summary_sources where summary_id = ${id} group by message_id order by min(place)`,
  ])
  const row = found(rows, 'summary', id)
  const links = { children: children.map(toSummary), message_ids: sources.map(({ message_id }) => message_id) }
  return { ...toSummary(row), chat_id: row.chat_id, parent_id: row.parent_id, ...links }
}

/** A leaf follows all that is summarised so far, and a condensed summary takes the place of its children. */
export function saveSummary(chatId: string, { summary, entries, children }: NewSummary): ChatWrite {
  const { id, text, method, depth, message_count, agents, from, to } = summary
  const childIds = JSON.stringify(children.map((child) => child.id))
  const sources = JSON.stringify(
    entries.map(({ messageId, step, closes }, place) => ({ message_id: messageId, step, closes, place })),
  )
  const source_ids = [...new Set([...entries.map(({ messageId }) => messageId), ...children.map((child) => child.id)])]
  return {
    announce: [{ type: 'summary.saved', data: { id, source_ids } }],
    statements: (sql) => [
      sql`with children as (
          select place, last_seq from summaries where id in (select json_array_elements_text(${childIds}::text::json))
        )
        insert into summaries (id, chat_id, place, last_seq, depth, text, method, message_count, agents, from_at, to_at)
        values (${id}, ${chatId},
          coalesce((select min(place) from children), (select count(*) from summaries where chat_id = ${chatId})),
          coalesce(
            (select max(last_seq) from children),
            (select settled_seq from messages where id = ${entries.at(-1)?.messageId ?? null}),
            (select last_seq from chats where id = ${chatId})
          ),
          ${depth}, ${text}, ${method}, ${message_count}, ${JSON.stringify(agents)}::text::json,
          ${from}::text::timestamptz, ${to}::text::timestamptz)`,
      sql`update summaries set parent_id = ${id} where id in (select json_array_elements_text(${childIds}::text::json))`,
      sql`insert into summary_sources (summary_id, message_id, step, closes, place)
        select ${id}, * from json_to_recordset(${sources}::text::json)
          as given (message_id text, step integer, closes boolean, place integer)`,
    ],
  }
}

export function summaryRecord({ id, from, to, agents, text }: Summary): string {
  const minute = (at: string): string => at.slice(0, 16)
  const facts = `id="${id}" from="${minute(from)}" to="${minute(to)}" agents=${JSON.stringify(agents.join(', '))}`
  return `<summary ${facts}>\n${quoted(text)}\n</summary>`
}

/** Writes the summaries of one compaction. It gives one whatever the model does. */
export class SummaryWriter {
  /** Once the model has failed both ways, the other summaries do not wait for it. */
  failure: unknown = null

  constructor(private readonly room: Room) {}

  /** Tries the model, then the model told to be terse, and then cuts. The text is never over `tokens`. */
  async write(pieces: string[], tokens: number): Promise<Pick<Summary, 'text' | 'method'>> {
    const { summarise, longestSource, signal } = this.room
    const source = cutToTokens(pieces.join('\n\n'), longestSource)
    for (const aggressive of this.failure ? [] : [false, true]) {
      try {
        const asked = aggressive ? Math.ceil(tokens / 2) : tokens
        const text = storable(await summarise({ source, tokens: asked, aggressive })).trim()
        if (text && tokensOf(text) <= tokens) return { text, method: aggressive ? 'aggressive' : 'normal' }
      } catch (error) {
        signal.throwIfAborted()
        if (aggressive) this.failure = error
      }
    }
    return { text: cutEvenly(pieces, tokens), method: 'cut' }
  }
}

/** The start and the end of each piece, so that no long one crowds out the rest. */
function cutEvenly(pieces: string[], tokens: number): string {
  const each = Math.max(Math.floor(tokens / pieces.length), SHORTEST_PIECE)
  const plain = (piece: string): string =>
    piece.replace(/^<record from=(".*")>\n/, '$1: ').replace(/^<summary .*>\n|\n<\/(record|summary)>$/g, '')
  return cutToTokens(pieces.map((piece) => cutToTokens(plain(piece), each, '…')).join('\n'), tokens)
}
