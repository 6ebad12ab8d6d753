import { type Page, type PageQuery, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from './ensure.ts'

/** A page from a query that asked for one row more than `limit`. */
export function pageFrom<Row, Item>(
  rows: readonly Row[],
  limit: number,
  toItem: (row: Row) => Item,
  cursorOf: (row: Row) => string,
): Page<Item> {
  const kept = rows.slice(0, limit)
  const last = kept.at(-1)
  return { items: kept.map(toItem), next_cursor: rows.length > limit && last ? cursorOf(last) : null }
}

/** A page of a short list that is already in memory. */
export function slicePage<Item>(items: readonly Item[], query: PageQuery): Page<Item> {
  const start = numberCursor(query.cursor) ?? 0
  const end = start + query.limit
  return { items: items.slice(start, end), next_cursor: end < items.length ? String(end) : null }
}

export function numberCursor(cursor: string | undefined): number | null {
  if (cursor === undefined) return null
  if (!/^\d{1,15}$/.test(cursor)) throw badCursor()
  return Number(cursor)
}

/** Reads a cursor of the form `MICROSECONDS.ID`, for a list in order of time. */
export function timeCursor(cursor: string | undefined): { microseconds: string; id: string } | null {
  if (cursor === undefined) return null
  const [, microseconds, id] = /^(\d{1,17})\.(\w+)$/.exec(cursor) ?? []
  if (!microseconds || !id) throw badCursor()
  return { microseconds, id }
}

/** For a list by a time and then by `id`, the latest first: the condition for the page, and each row's own cursor. */
export function pageByTime(sql: Sql, time: Statement, given?: string): { isOnPage: Statement; cursor: Statement } {
  const after = timeCursor(given)
  const then = after && sql`timestamptz 'epoch' + ${after.microseconds}::bigint * interval '1 microsecond'`
  return {
    isOnPage: after ? sql`(${time}, id) < (${then}, ${after.id})` : sql`true`,
    cursor: sql`(extract(epoch from ${time}) * 1000000)::bigint || '.' || id`,
  }
}

function badCursor(): TenutoError {
  return new TenutoError('invalid_request', 'That cursor is not valid. Pass the `next_cursor` of the previous page.')
}
