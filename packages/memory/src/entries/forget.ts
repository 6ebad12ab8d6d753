import type { MemoryChange, MemoryEntry } from '@tenuto/contracts'
import { notFound } from '../rows.ts'
import { folded } from '../text/terms.ts'
import type { Writing } from './decisions.ts'
import { type EntryRow, putEntry, readScope, toEntry } from './entry-row.ts'

/** Removes an entry with its history, its index and its signals. An entry that a revert removed still has a history. */
export async function forgetEntry({ sql }: Writing, id: string): Promise<void> {
  const [known] = await sql`
    select where exists (select from memory_entries where id = ${id}) or exists (
      select from memory_decisions, json_array_elements(changes) as change
      where mentions @> ${[id]}::text[] and change->>'id' = ${id})`
  if (!known) throw notFound('memory entry', id)
  await sql.batch([
    ...putEntry(sql, id, null),
    sql`delete from memory_decisions where mentions @> ${[id]}::text[]`,
    sql`delete from memory_signals where source_id = ${id}`,
  ])
}

/**
 * Before a chat is deleted: takes back what agents and extraction drew from it. An entry that it only revised goes back
 * to its last version from elsewhere. What the user saved or approved is the user's, and stays.
 */
export async function forgetChat(writing: Writing, chatId: string): Promise<void> {
  const { sql, now } = writing
  const isDerived = (entry: MemoryEntry): boolean =>
    entry.provenance.chat_id === chatId && entry.provenance.author !== 'user'
  const decisions = await sql<{ changes: MemoryChange[] }[]>`
    with gone as (delete from memory_decisions where mentions @> ${[chatId]}::text[] returning position, changes)
    select changes from gone order by position`
  const changes = decisions.flatMap((decision) => decision.changes)
  const rows = await sql<EntryRow[]>`
    select * from memory_entries where provenance->>'chat_id' = ${chatId} and provenance->>'author' <> 'user'`
  for (const entry of rows.map((row) => toEntry(row, now))) {
    const earlier = changes.findLast(({ id, before }) => id === entry.id && before && !isDerived(before))?.before
    if (earlier) await restore(writing, { ...earlier, status: entry.status })
    else await forgetEntry(writing, entry.id)
  }
  // What it superseded is the best that is known again.
  for (const { before, after } of changes) {
    const successor = rows.find((row) => row.supersedes === after?.id && row.status === 'active')
    if (successor && before && after?.status === 'superseded' && !isDerived(before)) await restore(writing, before)
  }
}

async function restore({ sql, now }: Writing, entry: MemoryEntry): Promise<void> {
  const isTaken = (await readScope(sql, entry, now)).some(
    ({ id, status, type, name }) =>
      id !== entry.id && status === 'active' && type === entry.type && folded(name) === folded(entry.name),
  )
  await sql.batch(
    putEntry(sql, entry.id, isTaken && entry.status === 'active' ? { ...entry, status: 'superseded' } : entry),
  )
}
