import type { Curation, MemoryChange, Provenance } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { putClaim, readClaims } from './claim-row.ts'
import { findEntry, putEntry } from './entry-row.ts'
import { findPage, putPage } from './page-row.ts'

export function apply(sql: Queryable, change: MemoryChange): Statement[] {
  const { id } = change
  switch (change.kind) {
    case 'entry':
      return putEntry(sql, id, change.after)
    case 'fact':
      return putClaim(sql, id, change.after)
    case 'page':
      return putPage(sql, id, change.after)
    case 'profile':
      if (!change.after) return [sql`update memory_curations set wanted = false where id = ${id}`]
      return [
        sql`insert into memory_curations (id, curation) values (${id}, ${JSON.stringify(change.after)}::text::jsonb)
          on conflict (id) do update set wanted = true`,
      ]
  }
}

/** The change from how its thing stands now to how it stood before. */
export async function inverseOf(sql: Queryable, change: MemoryChange, now: Date): Promise<MemoryChange> {
  const { id } = change
  switch (change.kind) {
    case 'entry':
      return { ...change, before: await findEntry(sql, id, now), after: change.before }
    case 'fact':
      return { ...change, before: (await readClaims(sql, sql`id = ${id}`))[0] ?? null, after: change.before }
    case 'page':
      return { ...change, before: await findPage(sql, id), after: change.before }
    case 'profile': {
      const [row] = await sql<
        { curation: Curation }[]
      >`select curation from memory_curations where id = ${id} and wanted`
      return { ...change, before: row?.curation ?? null, after: change.before }
    }
  }
}

/** The ids of what a version of anything was drawn from. */
export function originsOf(version: MemoryChange['before']): string[] {
  if (!version) return []
  if ('drawn_from' in version) return version.drawn_from
  return drawnFromOf('provenance' in version ? version.provenance : version.source)
}

/** What the user wrote or approved stands on its own. */
export function drawnFromOf({ author, chat_id, drawn_from = [] }: Provenance): string[] {
  return author === 'user' ? [] : [...(chat_id ? [chat_id] : []), ...drawn_from]
}
