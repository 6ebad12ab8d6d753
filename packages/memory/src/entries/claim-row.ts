import { type Claim, entityKey } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'

interface ClaimRow extends Omit<Claim, 'valid_from' | 'valid_to'> {
  valid_from: Date
  valid_to: Date | null
}

/** In the order in which they were made. */
export async function readClaims(sql: Queryable, condition: Statement): Promise<Claim[]> {
  const rows = await sql<ClaimRow[]>`
    select id, project_id, subject, predicate, object, valid_from, valid_to, ends, confidence, source
    from memory_claims where ${condition} order by position`
  return rows.map((row) => ({
    ...row,
    valid_from: row.valid_from.toISOString(),
    valid_to: row.valid_to?.toISOString() ?? null,
  }))
}

/** A claim is never edited: it is there, or with null it is not. */
export function putClaim(sql: Queryable, id: string, claim: Claim | null): Statement[] {
  if (!claim) return [sql`delete from memory_claims where id = ${id}`]
  const row = JSON.stringify({ ...claim, subject_key: entityKey(claim.subject) })
  return [
    sql`insert into memory_claims (id, project_id, subject, subject_key, predicate, object, valid_from, valid_to, ends, confidence, source)
      select id, project_id, subject, subject_key, predicate, object, valid_from, valid_to, ends, confidence, source
      from json_populate_record(null::memory_claims, ${row}::text::json) on conflict (id) do nothing`,
  ]
}
