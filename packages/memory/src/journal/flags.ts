import type { MemoryFlag } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Writing } from '../entries/decisions.ts'
import { newId, notFound } from '../rows.ts'

/** Keeps sources from every model until the user clears them. `what` must not quote the secret. */
export async function quarantine(
  { sql, now, batchId }: Writing,
  projectId: string,
  what: string,
  sources: { id: string; at: Date }[],
): Promise<void> {
  const since = new Date(Math.min(now.getTime(), ...sources.map(({ at }) => at.getTime())))
  const text = `${what}, and was not stored. Its sources are not read again until you clear this.`
  await sql`insert into memory_flags (id, project_id, dream_id, kind, text, source_ids, drawn_from, since, created_at)
    values (${newId()}, ${projectId}, ${batchId}, 'quarantine', ${text}, ${sources.map(({ id }) => id)}::text[], '{}',
      ${since}::timestamptz, ${now}::timestamptz)`
}

/** False if the same sources have been flagged before, even if the user dismissed that. */
export async function flagContradiction(
  { sql, now, batchId }: Writing,
  flag: { projectId: string; text: string; sourceIds: string[]; drawnFrom: string[] },
): Promise<boolean> {
  const { projectId, text, drawnFrom } = flag
  const ids = flag.sourceIds.toSorted()
  const added =
    await sql`insert into memory_flags (id, project_id, dream_id, kind, text, source_ids, drawn_from, created_at)
    select ${newId()}, ${projectId}, ${batchId}, 'contradiction', ${text}, ${ids}::text[], ${drawnFrom}::text[], ${now}::timestamptz
    where not exists (select from memory_flags where project_id = ${projectId} and kind = 'contradiction' and source_ids = ${ids}::text[])
    returning id`
  return added.length > 0
}

export async function readQuarantined(sql: Queryable, projectId: string): Promise<Set<string>> {
  const flags = (await listFlags(sql, projectId)).filter(({ kind }) => kind === 'quarantine')
  return new Set(flags.flatMap((flag) => flag.source_ids))
}

export async function listFlags(sql: Queryable, projectId: string): Promise<MemoryFlag[]> {
  const rows = await sql<(Omit<MemoryFlag, 'created_at'> & { created_at: Date })[]>`
    select id, kind, text, source_ids, created_at from memory_flags
    where project_id = ${projectId} and not cleared order by created_at desc, id`
  return rows.map((row) => ({ ...row, created_at: row.created_at.toISOString() }))
}

/** A cleared quarantine stays until a dream has read its sources. */
export async function clearFlag(sql: Queryable, id: string): Promise<void> {
  const cleared = await sql`update memory_flags set cleared = true where id = ${id} returning id`
  if (cleared.length === 0) throw notFound('flag', id)
}
