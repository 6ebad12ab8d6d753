import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'

/** A line of a briefing, as the agent read it. */
export interface Quote {
  source_id: string
  chat_id: string | null
  line: string
}

/** The sources whose rows a forget or a chat's deletion can remove. */
export const FORGETTABLE = ['memory', 'message', 'summary', 'fact', 'lesson', 'note', 'memo']

/** After a task's preamble is stored. What was forgotten while the turn ran leaves it at once. */
export function keepQuotes(sql: Queryable, taskId: string, quotes: Quote[]): Statement[] {
  if (quotes.length === 0) return []
  return [
    sql`insert into memory_quotes (task_id, source_id, chat_id, line) select ${taskId}, *
      from json_to_recordset(${JSON.stringify(quotes)}::text::json) as given (source_id text, chat_id text, line text)`,
    sql`delete from memory_quotes as quote where task_id = ${taskId} and not exists (
      select from memory_entries where id = quote.source_id union all select from messages where id = quote.source_id
      union all select from memory_summaries where id = quote.source_id
      union all select from memory_claims where id = quote.source_id
      union all select from memory_memo_lines where id = quote.source_id
      union all select from memory_pages where id = quote.source_id)`,
  ]
}

/** Takes the lines of these texts and chats out of every stored preamble. One that remains may then be sent again. */
export function dropQuotes(sql: Queryable, ids: string[]): Statement {
  return sql`with dropped as (
      delete from memory_quotes where source_id = any(${ids}::text[]) or chat_id = any(${ids}::text[])
      returning task_id, source_id
    )
    delete from memory_sent as sent using dropped join tasks on tasks.id = task_id
    where sent.chat_id = tasks.chat_id and sent.agent = tasks.agent and split_part(key, ' ', 2) = source_id`
}
