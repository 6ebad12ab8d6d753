import type { Sql } from '@tenuto/db'
import { newId } from '../rows.ts'
import { redactTitle } from '../text/screen.ts'

export interface Summary {
  /** With an id of the caller's own, storing it again replaces it. */
  id?: string
  projectId: string
  /** It goes when this chat does. */
  chatId: string | null
  title: string
  text: string
  /** The messages or summaries that a hit on it expands to. */
  sourceIds: string[]
}

/** Stores a summary and queues it for the index. One of a hidden chat is left out, as its messages are. */
export async function indexSummary(sql: Sql, summary: Summary, now = new Date()): Promise<string> {
  const { id = newId(), projectId, chatId, title, text, sourceIds } = summary
  await sql`
    insert into memory_summaries (id, project_id, chat_id, title, text, source_ids, created_at)
    select ${id}, ${projectId}, ${chatId}, ${redactTitle(title)}, ${text}, ${sourceIds}::text[], ${now}::timestamptz
    where not exists (select from chats where id = ${chatId} and hidden)
    on conflict (id) do update set title = excluded.title, text = excluded.text, source_ids = excluded.source_ids`
  return id
}
