import { DAY_MS, type MemoryRemoved, TenutoError } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { dropQuotes } from '../entries/quotes.ts'
import type { Memory } from '../memory.ts'
import { requireProject, type Statement } from '../rows.ts'
import { removePassages } from '../search/passages.ts'

/** The embedded database is one session, and turns wait behind each commit. */
const UNINDEXED_AT_ONCE = 200

/** For each table, a condition on the rows that go. */
type Going = Record<'entries' | 'claims' | 'pages' | 'memoLines', Statement>

/**
 * Lets go of what is older than `memory.retention_days`, in whole days of UTC. What the user wrote stays, and so do
 * facts, the wiki and the lessons, which say what holds now. It also finishes a reset that a crash cut short.
 */
export async function applyRetention(memory: Memory, signal: AbortSignal): Promise<void> {
  const days = memory.config.retention_days
  if (days === undefined) {
    await memory.sql`update memory_cutoffs set retained_from = null where retained_from is not null`
    return unindexOld(memory, signal)
  }
  const from = new Date((Math.floor(memory.now().getTime() / DAY_MS) - days) * DAY_MS)
  await memory.write(async ({ sql }) => {
    const before = sql`${from}::timestamptz`
    await sql`insert into memory_cutoffs (project_id, retained_from) select id, ${before} from projects
      on conflict (project_id) do update set retained_from = excluded.retained_from`
    await remove(sql, sql`true`, before, {
      entries: sql`provenance->>'author' <> 'user' and greatest(updated_at, last_used_at) < ${before}`,
      claims: sql`false`,
      pages: sql`source = 'journal' and cardinality(drawn_from) > 0 and dated_at + case kind
        when 'lessons' then null when 'month' then interval '1 month' when 'week' then interval '7 days' else interval '0' end < ${before}`,
      memoLines: sql`chat_id is not null and created_at < ${before}`,
    })
  })
  await unindexOld(memory, signal)
}

/** Empties one project's memory, or with null all of it. `backUp` comes first, and what is written after it began stays. */
export async function resetMemory(
  memory: Memory,
  projectId: string | null,
  backUp: () => Promise<string>,
): Promise<{ backup: string; removed: MemoryRemoved }> {
  await requireProject(memory.sql, projectId)
  const within = (sql: Queryable): Statement => (projectId === null ? sql`true` : sql`project_id = ${projectId}`)
  const requireNoDream = async (sql: Queryable): Promise<void> => {
    if ((await sql`select from memory_dreams where ${within(sql)} and status = 'running'`).length > 0)
      throw new TenutoError('invalid_state', 'A dream is running. Reset memory once it has ended.')
  }
  await requireNoDream(memory.sql)
  const at = new Date(memory.now().getTime() + 1)
  const [claims] = await memory.sql<{ last: number }[]>`select coalesce(max(position), 0) as last from memory_claims`
  const backup = await backUp()
  const removed = await memory.write(async ({ sql }) => {
    await requireNoDream(sql)
    const before = sql`${at}::timestamptz`
    await sql`insert into memory_cutoffs (project_id, reset_at)
      select id, ${before} from projects where id = coalesce(${projectId}, id)
      on conflict (project_id) do update set reset_at = excluded.reset_at`
    // What the indexer has already read, it must read again.
    await sql`update memory_backlog set version = default`
    return remove(sql, within(sql), before, {
      entries: sql`updated_at < ${before}`,
      claims: sql`position <= ${claims?.last ?? 0}::bigint`,
      // A daily note is the user's own file.
      pages: sql`kind <> 'note' and dated_at < ${before}`,
      memoLines: sql`created_at < ${before}`,
    })
  })
  await unindexOld(memory)
  return { backup, removed }
}

async function remove(sql: Queryable, within: Statement, before: Statement, going: Going): Promise<MemoryRemoved> {
  type Rows = { id: string }[]
  const [entries, claims, pages, lines] = await sql.batch([
    sql<Rows>`delete from memory_entries where ${within} and ${going.entries} returning id`,
    sql<Rows>`delete from memory_claims where ${within} and ${going.claims} returning id`,
    sql<Rows>`delete from memory_pages where ${within} and ${going.pages} returning id`,
    sql<Rows>`delete from memory_memo_lines where ${within} and ${going.memoLines} returning id`,
  ])
  const ids = [entries, claims, pages, lines].flatMap((rows) => rows.map(({ id }) => id))
  await sql.batch([
    sql`delete from memory_backlog where source_id = any(${ids}::text[])`,
    removePassages(sql, ids),
    dropQuotes(sql, ids),
    sql`delete from memory_decisions where ${within} and created_at < ${before} or mentions && ${entries.map(({ id }) => id)}::text[]`,
    sql`delete from memory_dreams where ${within} and started_at < ${before} and status <> 'running'`,
    sql`delete from memory_flags where ${within} and created_at < ${before}`,
    sql`delete from memory_recalls where ${within} and created_at < ${before}`,
    // Extraction must not draw it all from the chats again.
    sql`insert into memory_extractions as old (chat_id, read_seq)
      select id, read_seq from chats, lateral (
        select settled_seq as read_seq from messages where chat_id = chats.id and settled_seq is not null
          and messages.created_at < ${before} order by settled_seq desc limit 1
      ) as last where ${within} and stored_at < ${before} and not hidden
      on conflict (chat_id) do update set read_seq = excluded.read_seq where old.read_seq < excluded.read_seq`,
  ])
  return { entries: entries.length, facts: claims.length, pages: pages.length, memo_lines: lines.length }
}

/** Takes the messages, summaries and reports from before each cutoff out of the index, with their vectors. */
async function unindexOld(memory: Memory, signal?: AbortSignal): Promise<void> {
  while (!signal?.aborted) {
    const rows = await memory.sql<{ source_id: string }[]>`
      select source_id from memory_cutoffs as cutoff join memory_shelves as shelf using (project_id), lateral (
        select source_id from memory_passages as passage left join chats on chats.id = chat_id
        where passage.shelf = shelf.id and passage.created_at < greatest(reset_at, retained_from)
          and (chats.stored_at >= greatest(reset_at, retained_from)) is not true limit ${UNINDEXED_AT_ONCE}
      ) as old
      where shelf.source in ('message', 'summary', 'report') limit ${UNINDEXED_AT_ONCE}`
    if (rows.length === 0) return
    const ids = rows.map((row) => row.source_id)
    await memory.write(({ sql }) => sql.batch([removePassages(sql, ids), dropQuotes(sql, ids)]))
  }
}
