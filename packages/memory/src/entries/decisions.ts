import {
  type DecisionQuery,
  type EntryChange,
  type MemoryChange,
  type MemoryDecision,
  numberCursor,
  type Page,
  type Provenance,
  pageOfRows,
  TenutoError,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { isReadableDecision, mayChange, type Reader, userOfVersion } from '../readers.ts'
import { newId, notFound } from '../rows.ts'
import { apply, drawnFromOf, inverseOf, originsOf } from './changes.ts'
import { readScope } from './entry-row.ts'
import { keepingOwnLines } from './page-lines.ts'
import { requireFreeTitle } from './page-row.ts'
import { corrections, reinstate, retract } from './retractions.ts'
import { isNamed } from './rules.ts'

/** A transaction that holds memory's write lock. All that is done in one commits together or not at all. */
export interface Writing {
  sql: Queryable
  now: Date
  /** Set it to tie the decisions of one run together. */
  batchId: string | null
  /** The most active entries in a scope. */
  cap: number
  /** The predicates whose new value ends the old. */
  singleValued: string[]
  /** Who asks, where that is known. Otherwise an entry is written with the rights of its turn's user. */
  by?: Reader | undefined
}

export const BY_USER: Provenance = { author: 'user', agent: null, chat_id: null, task_id: null }

type Draft = Pick<MemoryDecision, 'project_id' | 'outcome' | 'name' | 'reason' | 'provenance' | 'changes'> & {
  /** Whose own it is, where its changes do not say. */
  userId?: string | null
}

interface DecisionRow extends Omit<MemoryDecision, 'created_at' | 'reverted_at'> {
  position: number
  mentions: string[]
  user_id: string | null
  created_at: Date
  reverted_at: Date | null
}

/** Makes a decision's changes and records it. Nothing else changes an entry, a fact or a written page. `about` names entries that it left alone. */
export async function applyDecision(
  { sql, now, batchId }: Writing,
  { userId, ...draft }: Draft,
  about: string[] = [],
): Promise<MemoryDecision> {
  const decision = { ...draft, id: newId(), batch_id: batchId, created_at: now.toISOString(), reverted_at: null }
  const { id, project_id, outcome, name, reason, provenance, changes } = decision
  const origins = changes.flatMap(({ before, after }) => [...originsOf(before), ...originsOf(after)])
  const mentions = [
    ...new Set([...about, ...changes.map((change) => change.id), ...origins, ...drawnFromOf(provenance)]),
  ]
  const user =
    changes.flatMap(({ before, after }) => [before, after].map(userOfVersion)).find(Boolean) ?? userId ?? null
  // A name must be free before another entry takes it.
  const takesName = (change: MemoryChange): number =>
    Number(change.kind === 'entry' && change.after?.status === 'active')
  const inOrder = changes.toSorted((a, b) => takesName(a) - takesName(b))
  await sql.batch([
    ...inOrder.flatMap((change) => apply(sql, change)),
    ...retract(sql, corrections(changes, now)),
    ...reinstate(sql, changes),
    sql`insert into memory_decisions (id, project_id, outcome, name, reason, provenance, batch_id, changes, mentions, created_at, user_id)
      values (${id}, ${project_id}, ${outcome}, ${name}, ${reason}, ${JSON.stringify(provenance)}::text::jsonb, ${batchId},
        ${JSON.stringify(changes)}::text::json, ${mentions}::text[], ${now}::timestamptz, ${user})`,
  ])
  return decision
}

/** A revert is a decision too, so what it displaces, later edits included, can be had back. */
export async function revertDecision(writing: Writing, id: string): Promise<MemoryDecision> {
  const { sql, now } = writing
  const [row] = await sql<DecisionRow[]>`select * from memory_decisions where id = ${id}`
  if (!row) throw notFound('decision', id)
  if (row.reverted_at)
    throw new TenutoError('invalid_state', 'That decision is already reverted. Revert its revert to make it again.')
  const changes: MemoryChange[] = []
  for (const change of row.changes) changes.push(await inverseOf(sql, change, now))
  if (!changes.every(({ before, after }) => [before, after].every((version) => mayChange(writing.by ?? {}, version))))
    throw new TenutoError('forbidden', "This would change what is another user's own, or is outside your projects.")
  const changed = changes.map((change) => change.id)
  for (const change of changes) {
    if (change.kind === 'entry') await requireRoom(writing, change, changes)
    if (change.kind !== 'page') continue
    if (row.provenance.author === 'dream') change.after = keepingOwnLines(change.after, change.before)
    if (change.after?.source === 'wiki') await requireFreeTitle(sql, change.after, changed)
  }
  await sql`update memory_decisions set reverted_at = ${now}::timestamptz where id = ${id}`
  const reason = `You reverted the ${row.outcome} of ${row.created_at.toISOString().slice(0, 10)}.`
  const draft = {
    project_id: row.project_id,
    outcome: 'revert',
    name: row.name,
    reason,
    provenance: BY_USER,
    changes,
  } as const
  return applyDecision(writing, draft, row.mentions)
}

async function requireRoom({ sql, now }: Writing, { after }: EntryChange, changes: MemoryChange[]): Promise<void> {
  if (after?.project_id && (await sql`select from projects where id = ${after.project_id}`).length === 0) {
    throw new TenutoError('conflict', `"${after.name}" would go back to a project that has been removed.`)
  }
  if (after?.status !== 'active') return
  const holder = (await readScope(sql, after, now)).find((entry) => entry.status === 'active' && isNamed(entry, after))
  if (!holder || changes.some((change) => change.id === holder.id)) return
  throw new TenutoError('conflict', `Another entry is now named "${holder.name}". Rename or forget it, then revert.`, {
    details: { entry_id: holder.id },
  })
}

export async function listDecisions(sql: Queryable, query: DecisionQuery & Reader): Promise<Page<MemoryDecision>> {
  const conditions = [
    isReadableDecision(sql, query),
    sql`position < ${numberCursor(query.cursor) ?? Number.MAX_SAFE_INTEGER}::bigint`,
    query.project_id !== undefined && sql`(project_id = ${query.project_id} or project_id is null)`,
    query.entry_id !== undefined && sql`mentions @> ${[query.entry_id]}::text[]`,
    query.batch_id !== undefined && sql`batch_id = ${query.batch_id}`,
    query.id_prefix !== undefined && sql`starts_with(id, ${query.id_prefix.toLowerCase()})`,
  ]
  const rows = await sql<DecisionRow[]>`
    select * from memory_decisions where ${sql`and`.join(conditions)} order by position desc limit ${query.limit + 1}`
  const page = pageOfRows(rows, query.limit, (row) => row.position)
  return { ...page, items: page.items.map(toDecision) }
}

function toDecision({ position: _, mentions: __, user_id: ___, ...row }: DecisionRow): MemoryDecision {
  return { ...row, created_at: row.created_at.toISOString(), reverted_at: row.reverted_at?.toISOString() ?? null }
}
