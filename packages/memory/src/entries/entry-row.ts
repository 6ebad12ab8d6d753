import { DAY_MS, type MemoryEntry, type MemoryQuery, numberCursor, type Page, pageOfRows } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { isNotOthers, isReadable, type Reader } from '../readers.ts'
import { notFound, type Statement } from '../rows.ts'
import { addPassages, passagesOf, removePassages } from '../search/passages.ts'
import { folded } from '../text/terms.ts'

const HALF_LIFE_MS = 180 * DAY_MS

export interface EntryRow
  extends Omit<
    MemoryEntry,
    'scope' | 'conversation_id' | 'user_id' | 'current_importance' | 'last_used_at' | 'created_at' | 'updated_at'
  > {
  key: string
  conversation_id: string | null
  user_id: string | null
  last_used_at: Date | null
  created_at: Date
  updated_at: Date
}

/** Where an entry is kept. */
export type Place = Pick<MemoryEntry, 'project_id' | 'agent'> & { conversation_id?: string | null }

/** Importance fades as it is read rather than in a job, so an idle daemon does nothing and one use restores it. */
export function toEntry({ key: _, conversation_id, user_id, ...row }: EntryRow, now: Date): MemoryEntry {
  const idleMs = now.getTime() - Math.max(row.updated_at.getTime(), row.last_used_at?.getTime() ?? 0)
  return {
    ...row,
    ...(conversation_id && { conversation_id }),
    ...(user_id && { user_id }),
    scope: scopeOf({ ...row, conversation_id }),
    current_importance: Number((row.importance * 0.5 ** (Math.max(idleMs, 0) / HALF_LIFE_MS)).toFixed(3)),
    last_used_at: row.last_used_at?.toISOString() ?? null,
    created_at: row.created_at.toISOString(),
    updated_at: row.updated_at.toISOString(),
  }
}

export function scopeOf({ project_id, agent, conversation_id }: Place): MemoryEntry['scope'] {
  if (conversation_id) return 'conversation'
  if (agent !== null) return 'agent'
  return project_id === null ? 'global' : 'project'
}

export async function findEntry(sql: Queryable, id: string, now: Date): Promise<MemoryEntry | null> {
  const [row] = await sql<EntryRow[]>`select * from memory_entries where id = ${id}`
  return row ? toEntry(row, now) : null
}

export async function loadEntry(sql: Queryable, id: string, now: Date): Promise<MemoryEntry> {
  const entry = await findEntry(sql, id, now)
  if (!entry) throw notFound('memory entry', id)
  return entry
}

/** The active and pending entries of exactly one scope, but for those that are another's own than `user_id`'s. */
export async function readScope(
  sql: Queryable,
  { project_id, agent, conversation_id = null, user_id }: Place & Pick<MemoryEntry, 'user_id'>,
  now: Date,
): Promise<MemoryEntry[]> {
  const rows = await sql<EntryRow[]>`
    select * from memory_entries as entry where ${project_id === null ? sql`project_id is null` : sql`project_id = ${project_id}`}
      and status in ('active', 'pending') and lower(agent) is not distinct from lower(${agent}::text)
      and conversation_id is not distinct from ${conversation_id}::text and ${isNotOthers(sql, { userId: user_id })}`
  return rows.map((row) => toEntry(row, now))
}

/** Without a status or an id, the active and the pending. */
export async function listEntries(sql: Queryable, query: MemoryQuery & Reader, now: Date): Promise<Page<MemoryEntry>> {
  const skipped = numberCursor(query.cursor) ?? 0
  const usual = query.id_prefix === undefined ? sql`status in ('active', 'pending')` : sql`true`
  const conditions = [
    isReadable(sql, query),
    query.status === undefined ? usual : sql`status = ${query.status}`,
    query.id_prefix !== undefined && sql`starts_with(id, ${query.id_prefix.toLowerCase()})`,
    query.project_id !== undefined && sql`(project_id = ${query.project_id} or project_id is null)`,
    query.scope === 'agent' && sql`agent is not null`,
    query.scope === 'project' && sql`agent is null and project_id is not null and conversation_id is null`,
    query.scope === 'conversation' && sql`conversation_id is not null`,
    query.conversation_id !== undefined && sql`conversation_id = ${query.conversation_id}`,
    query.scope === 'global' && sql`agent is null and project_id is null`,
    query.type !== undefined && sql`type = ${query.type}`,
    query.topic !== undefined && sql`topic = ${folded(query.topic)}`,
  ]
  const rows = await sql<EntryRow[]>`
    select * from memory_entries as entry where ${sql`and`.join(conditions)}
    order by status = 'pending' desc, updated_at desc, id offset ${skipped} limit ${query.limit + 1}`
  const entries = rows.map((row) => toEntry(row, now))
  return pageOfRows(entries, query.limit, () => skipped + query.limit)
}

/** Makes the row and the index say `entry`; null removes it. Counts of use are not part of an entry's history. */
export function putEntry(sql: Queryable, id: string, entry: MemoryEntry | null): Statement[] {
  const unindex = [
    sql`delete from memory_backlog where source = 'memory' and source_id = ${id}`,
    removePassages(sql, [id]),
  ]
  if (!entry) return [...unindex, sql`delete from memory_entries where id = ${id}`]
  const row = JSON.stringify({ ...entry, key: folded(entry.name) })
  const passages = passagesOf({
    source: 'memory',
    id,
    title: entry.name,
    text: [entry.description, entry.content].filter(Boolean).join('\n'),
    ref: null,
    project_id: entry.project_id,
    chat_id: null,
    speaker: entry.agent ?? entry.provenance.agent,
    topic: entry.topic,
    created_at: new Date(entry.updated_at),
  })
  return [
    sql`insert into memory_entries select * from json_populate_record(null::memory_entries, ${row}::text::json)
      on conflict (id) do update set
        (project_id, agent, type, name, key, description, content, topic, importance, confidence, status, supersedes,
          provenance, updated_at, conversation_id, user_id) =
        (excluded.project_id, excluded.agent, excluded.type, excluded.name, excluded.key, excluded.description,
          excluded.content, excluded.topic, excluded.importance, excluded.confidence, excluded.status,
          excluded.supersedes, excluded.provenance, excluded.updated_at, excluded.conversation_id, excluded.user_id)`,
    ...unindex,
    ...(entry.status === 'active' ? addPassages(sql, passages) : []),
  ]
}
