import type { EntryChange, MemoryChange, MemoryDecision, MemoryEntry } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { mayChange } from '../readers.ts'
import { notFound } from '../rows.ts'
import { queueCopies } from '../search/copies.ts'
import { dropMisses, dropSignals } from '../search/signals.ts'
import { originsOf } from './changes.ts'
import type { Writing } from './decisions.ts'
import { archiveEchoes } from './echoes.ts'
import { type EntryRow, findEntry, putEntry, readScope, toEntry } from './entry-row.ts'
import { deleteMemoLines } from './memo-row.ts'
import { pageWithout } from './page-lines.ts'
import { putPage, readPages } from './page-row.ts'
import { dropQuotes } from './quotes.ts'
import { noteOf, retract, retractionsOf } from './retractions.ts'
import { isNamed } from './rules.ts'

/** Removes an entry with its history, its index and its signals. An entry that a revert removed still has a history. */
export async function forgetEntry(writing: Writing, id: string): Promise<void> {
  const { sql, now } = writing
  const entry = await findEntry(sql, id, now)
  const history = (await readHistory(sql, id)).filter((change) => change.kind === 'entry')
  if (!entry && history.length === 0) throw notFound('memory entry', id)
  await erase(writing, id)
  const versions = [entry, ...history.flatMap(({ before, after }) => [before, after])]
  await retractForgotten(
    writing,
    versions.filter((version) => version?.status === 'active'),
  )
}

/** The recorded changes to one thing, oldest first. */
export async function readHistory(sql: Queryable, id: string): Promise<MemoryChange[]> {
  const rows = await sql<{ change: MemoryChange }[]>`
    select change from memory_decisions, json_array_elements(changes) as change
    where mentions @> ${[id]}::text[] and change->>'id' = ${id} order by position`
  return rows.map(({ change }) => change)
}

/** After they are erased: keeps agents from what repeated these versions. */
export async function retractForgotten(writing: Writing, versions: MemoryChange['before'][]): Promise<void> {
  const { sql, now } = writing
  const notes = versions.flatMap((version) => (mayChange(writing.by ?? {}, version) && noteOf(version)) || [])
  const all = notes.flatMap((note) => retractionsOf(note, now))
  const retractions = [...new Map(all.map((each) => [`${each.project_id} ${each.digest}`, each])).values()]
  if (retractions.length === 0) return
  await sql.batch(retract(sql, retractions))
  await archiveEchoes(writing, retractions)
}

/** Before a chat is deleted, and with it its sub-agents' chats. What the user saved or approved is the user's, and stays. */
export async function forgetChat(writing: Writing, chatId: string): Promise<void> {
  const owned = await writing.sql<{ id: string }[]>`select id from chats where owner_id = ${chatId}`
  for (const { id } of owned) await forgetChat(writing, id)
  await writing.sql.batch([queueCopies(writing.sql, chatId), dropMisses(writing.sql, chatId)])
  await removeDerived(writing, chatId)
}

/**
 * Purges all that was drawn from a chat, an entry, a claim or a page, and its history. An entry or a page that it only
 * revised goes back to its last version from elsewhere, a person's lines stay, and the journal is made again.
 */
export async function removeDerived(writing: Writing, origin: string): Promise<void> {
  const { sql } = writing
  const ids = [origin]
  const decisions = await sql<Pick<MemoryDecision, 'changes' | 'provenance'>[]>`
    with gone as (delete from memory_decisions where mentions @> ${ids}::text[] returning position, changes, provenance)
    select changes, provenance from gone order by position`
  const history = decisions.map(({ changes }) => changes.filter(({ id }) => id !== origin))
  await removeDerivedEntries(
    writing,
    origin,
    history.map((changes) => changes.filter((change) => change.kind === 'entry')),
  )
  const pages = await readPages(sql, sql`drawn_from @> ${ids}::text[]`)
  await sql.batch([
    dropSignals(sql, origin),
    dropQuotes(sql, [origin, ...[...history.flat(), ...pages].map(({ id }) => id)]),
    ...pages.flatMap((page) => putPage(sql, page.id, pageWithout(page, origin, decisions, writing.now))),
    sql`delete from memory_claims where source->>'author' <> 'user'
      and (source->>'chat_id' = ${origin} or jsonb_exists(source->'drawn_from', ${origin}))`,
    sql`delete from memory_flags where drawn_from @> ${ids}::text[]`,
    sql`update memory_dreams set diary = 'Its diary drew on something that has been forgotten.', changes = '[]'
      where drawn_from @> ${ids}::text[]`,
    // A bullet that was removed from USER.md stays removed.
    sql`delete from memory_curations where jsonb_exists(curation->'drawn_from', ${origin}) and curation->'edit'->>'op' = 'remove'`,
    sql`update memory_curations set wanted = false where jsonb_exists(curation->'drawn_from', ${origin})`,
  ])
}

/** False if any of these origins has been forgotten, as one may be while a model thinks. A reverted one has its history. */
export async function allRemain(sql: Queryable, origins: string[]): Promise<boolean> {
  const gone = await sql`select from unnest(${origins}::text[]) as origin
    where not exists (select from chats where id = origin) and not exists (select from memory_entries where id = origin)
      and not exists (select from memory_claims where id = origin) and not exists (select from memory_pages where id = origin)
      and not exists (select from memory_decisions where mentions @> array[origin])`
  return gone.length === 0
}

async function erase(writing: Writing, id: string): Promise<void> {
  const { sql } = writing
  await sql.batch(putEntry(sql, id, null))
  await removeDerived(writing, id)
}

async function removeDerivedEntries(writing: Writing, origin: string, history: EntryChange[][]): Promise<void> {
  const { sql, now } = writing
  const isDerived = (entry: MemoryEntry): boolean => originsOf(entry).includes(origin)
  const rows = await sql<EntryRow[]>`
    select * from memory_entries where provenance->>'author' <> 'user'
      and (provenance->>'chat_id' = ${origin} or jsonb_exists(provenance->'drawn_from', ${origin}))`
  for (const entry of rows.map((row) => toEntry(row, now))) {
    const earlier = history.flat().findLast(({ id, before }) => id === entry.id && before && !isDerived(before))?.before
    if (earlier) await restore(writing, { ...earlier, status: entry.status })
    else await erase(writing, entry.id)
  }
  // What it superseded is the best that is known again.
  const wasInUse = ({ id, after }: EntryChange): boolean =>
    after?.status === 'active' && rows.some((row) => row.id === id && row.status === 'active')
  for (const { before, after } of history.filter((changes) => changes.some(wasInUse)).flat()) {
    if (before && after?.status === 'superseded' && !isDerived(before)) await restore(writing, before)
  }
}

async function restore({ sql, now }: Writing, entry: MemoryEntry): Promise<void> {
  const isTaken = (await readScope(sql, entry, now)).some(
    (other) => other.id !== entry.id && other.status === 'active' && isNamed(other, entry),
  )
  await sql.batch(
    putEntry(sql, entry.id, isTaken && entry.status === 'active' ? { ...entry, status: 'superseded' } : entry),
  )
}

/** Before a run is deleted: takes its report out of recall, with all that was drawn from it. */
export async function forgetReport(writing: Writing, runId: string): Promise<void> {
  await writing.sql`delete from memory_passages where source_id = ${runId}`
  await removeDerived(writing, runId)
}

/** Removes all that is a user's own. What they shared with a project stays. */
export async function forgetUser(writing: Writing, userId: string): Promise<void> {
  const { sql } = writing
  for (const { id } of await sql<{ id: string }[]>`select id from memory_entries where user_id = ${userId}`)
    await erase(writing, id)
  const lines = await sql<{ id: string }[]>`select id from memory_memo_lines where user_id = ${userId}`
  await sql.batch([
    ...deleteMemoLines(
      sql,
      lines.map(({ id }) => id),
    ),
    sql`delete from memory_decisions where user_id = ${userId}`,
  ])
}
