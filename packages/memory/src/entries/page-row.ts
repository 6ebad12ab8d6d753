import { createHash } from 'node:crypto'
import {
  entityKey,
  type MemoryPage,
  type MemoryPageQuery,
  numberCursor,
  type Page,
  pageOfRows,
  TenutoError,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { removePassages } from '../search/passages.ts'

export function digestOf(...parts: (string | Uint8Array)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part).update('\0'), createHash('sha256'))
    .digest('hex')
    .slice(0, 20)
}

/** `tail` is the query's condition, and may go on to its order and limit. */
export async function readPages(sql: Queryable, tail: Statement): Promise<MemoryPage[]> {
  const rows = await sql<
    (Omit<MemoryPage, 'dated_at'> & { dated_at: Date })[]
  >`select * from memory_pages where ${tail}`
  return rows.map((row) => ({ ...row, dated_at: row.dated_at.toISOString() }))
}

export async function findPage(sql: Queryable, id: string): Promise<MemoryPage | null> {
  return (await readPages(sql, sql`id = ${id}`))[0] ?? null
}

export async function findWikiPage(
  sql: Queryable,
  projectId: string | null,
  title: string,
): Promise<MemoryPage | null> {
  const titles = await sql<{ id: string; title: string }[]>`
    select id, title from memory_pages where project_id = ${projectId} and source = 'wiki'`
  const key = entityKey(title)
  const found = titles.find((page) => entityKey(page.title) === key)
  return found ? findPage(sql, found.id) : null
}

/** `leaving` names pages that give up their titles in the same decision. */
export async function requireFreeTitle(sql: Queryable, page: MemoryPage, leaving = [page.id]): Promise<void> {
  const holder = await findWikiPage(sql, page.project_id, page.title)
  if (!holder || leaving.includes(holder.id)) return
  const message = `Another page is titled "${holder.title}". Merge the two, or rename that one first.`
  throw new TenutoError('conflict', message, { details: { page_id: holder.id } })
}

/** The workspace's daily notes are in every project, and are listed only as a kind of their own. */
export async function listPages(sql: Queryable, query: MemoryPageQuery): Promise<Page<MemoryPage>> {
  const skipped = numberCursor(query.cursor) ?? 0
  const pages = await readPages(
    sql,
    sql`${query.kind === 'note' ? sql`project_id is null` : sql`project_id = ${query.project_id}`}
      and source = ${query.source} and kind = coalesce(${query.kind ?? null}, kind)
      order by ${query.source === 'wiki' ? sql`lower(title)` : sql`dated_at desc`}, kind, id
      offset ${skipped} limit ${query.limit + 1}`,
  )
  return pageOfRows(pages, query.limit, () => skipped + query.limit)
}

/** Makes the row say `page`, and null removes it. The old words leave the index at once, and the new join its backlog. */
export function putPage(sql: Queryable, id: string, page: MemoryPage | null): Statement[] {
  const remove = [
    sql`delete from memory_backlog where source in ('journal', 'wiki') and source_id = ${id}`,
    removePassages(sql, [id]),
    sql`delete from memory_pages where id = ${id}`,
  ]
  if (!page) return remove
  return [
    ...remove,
    sql`insert into memory_pages select * from json_populate_record(null::memory_pages, ${JSON.stringify(page)}::text::json)`,
  ]
}
