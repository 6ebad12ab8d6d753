import {
  type Dream,
  excerpt,
  numberCursor,
  OWNER_ID,
  type Page,
  type PageQuery,
  pageOfRows,
  TenutoError,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { revertDecision, type Writing } from '../entries/decisions.ts'
import type { Memory } from '../memory.ts'
import { isFirstAdmin, isInProjects, type Reader } from '../readers.ts'
import { notFound, type Statement } from '../rows.ts'
import { redactSecrets } from '../text/screen.ts'

interface DreamRow extends Omit<Dream, 'started_at' | 'ended_at' | 'reverted_at'> {
  started_at: Date
  ended_at: Date | null
  reverted_at: Date | null
}

/** `tail` is the query's condition, and may go on to its order and limit. */
export async function readDreams(sql: Queryable, tail: Statement): Promise<Dream[]> {
  const rows = await sql<DreamRow[]>`
    select id, project_id, status, dry_run, diary, changes, error, started_at, ended_at, reverted_at
    from memory_dreams where ${tail}`
  return rows.map((row) => ({
    ...row,
    started_at: row.started_at.toISOString(),
    ended_at: row.ended_at?.toISOString() ?? null,
    reverted_at: row.reverted_at?.toISOString() ?? null,
  }))
}

export async function listDreams(
  sql: Queryable,
  { project_id, cursor, limit, ...reader }: PageQuery & Reader & { project_id?: string | undefined },
): Promise<Page<Dream>> {
  const skipped = numberCursor(cursor) ?? 0
  const dreams = await readDreams(
    sql,
    sql`project_id = coalesce(${project_id ?? null}, project_id) and ${isInProjects(sql, reader)}
      order by position desc offset ${skipped} limit ${limit + 1}`,
  )
  return pageOfRows(await withoutPersonal(sql, reader, dreams), limit, () => skipped + limit)
}

/** A dream from before its project was shared may have read and changed what is the first admin's own. */
export async function withoutPersonal(sql: Queryable, reader: Reader, dreams: Dream[]): Promise<Dream[]> {
  if (isFirstAdmin(reader)) return dreams
  const ids = dreams.map(({ id }) => id)
  const personal = await sql<
    { id: string }[]
  >`select id from memory_dreams as dream where id = any(${ids}::text[]) and (
    strpos(changes::text, '"USER.md"') > 0
    or exists (select from memory_decisions where batch_id = dream.id and user_id = ${OWNER_ID} and name in (
      select change->>'name' from json_array_elements(dream.changes) as change))
    or exists (select from memory_entries where id = any(dream.drawn_from) and type = 'user' and user_id is null
      and provenance->>'author' <> 'dream'))`
  const hidden = { diary: "It drew on another user's own memory, so its record is not shown.", changes: [] }
  return dreams.map((dream) => (personal.some(({ id }) => id === dream.id) ? { ...dream, ...hidden } : dream))
}

/** Ends the running dreams that meet a condition, which frees their locks. */
export async function failDreams({ sql, now }: Memory, condition: Statement, why: string): Promise<void> {
  await sql`update memory_dreams set status = 'failed', error = ${excerpt(redactSecrets(why), 500)},
      diary = 'It failed, and changed nothing.', ended_at = ${now()}::timestamptz
    where status = 'running' and ${condition}`
}

/** Takes back all of a run, last decision first. What it read stays read, so the next dream does not do it all again. */
export async function revertDream(writing: Writing, id: string): Promise<Dream> {
  const { sql, now } = writing
  const [dream] = await readDreams(sql, sql`id = ${id}`)
  if (!dream) throw notFound('dream', id)
  if (dream.reverted_at) throw new TenutoError('invalid_state', 'That dream is already reverted.')
  if (dream.status !== 'completed' || dream.dry_run)
    throw new TenutoError('invalid_state', 'That dream has changed nothing, so there is nothing to revert.')
  const decisions = await sql<{ id: string }[]>`
    select id from memory_decisions
    where batch_id = ${id} and reverted_at is null and json_array_length(changes) > 0 order by position desc`
  for (const decision of decisions) await revertDecision(writing, decision.id)
  await sql.batch([
    sql`delete from memory_flags where dream_id = ${id} and kind = 'contradiction'`,
    sql`update memory_dreams set reverted_at = ${now}::timestamptz where id = ${id}`,
  ])
  const [shown = dream] = await withoutPersonal(sql, writing.by ?? {}, [dream])
  return { ...shown, reverted_at: now.toISOString() }
}
