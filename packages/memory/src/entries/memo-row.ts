import type { MemoLine } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { dropQuotes } from './quotes.ts'
import type { Retraction } from './retractions.ts'
import { withhold } from './withhold.ts'

/** The latest first. */
export async function readMemoLines(sql: Queryable, condition: Statement): Promise<MemoLine[]> {
  const rows = await sql<(Omit<MemoLine, 'created_at'> & { created_at: Date })[]>`
    select id, project_id, agent, kind, user_id, text, chat_id, created_at from memory_memo_lines
    where ${condition} order by created_at desc, id`
  return rows.map((row) => ({ ...row, created_at: row.created_at.toISOString() }))
}

export function deleteMemoLines(sql: Queryable, ids: string[]): Statement[] {
  return [sql`delete from memory_memo_lines where id = any(${ids}::text[])`, dropQuotes(sql, ids)]
}

/** Deletes the lines in which an agent repeated what has now been forgotten or corrected. The user's own stay. */
export async function deleteEchoedLines(sql: Queryable, inReach: Statement, retractions: Retraction[]): Promise<void> {
  const lines = await readMemoLines(sql, sql`${inReach} and chat_id is not null`)
  const left = await withhold(sql, retractions, lines)
  const ids = lines.filter(({ text }, at) => text !== left[at]?.text).map(({ id }) => id)
  if (ids.length > 0) await sql.batch(deleteMemoLines(sql, ids))
}
