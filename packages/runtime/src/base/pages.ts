import { badCursor, numberCursor, type Page, type PageQuery, pageOfRows } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from './ensure.ts'

/** `pageOfRows`, with each row made into an item. */
export function pageFrom<Row, Item>(
  rows: readonly Row[],
  limit: number,
  toItem: (row: Row) => Item,
  cursorOf: (row: Row) => string | number,
): Page<Item> {
  const { items, next_cursor } = pageOfRows(rows, limit, cursorOf)
  return { items: items.map(toItem), next_cursor }
}

/** A page of a short list that is already in memory. */
export function slicePage<Item>(items: readonly Item[], query: PageQuery): Page<Item> {
  const start = numberCursor(query.cursor) ?? 0
  const end = start + query.limit
  return { items: items.slice(start, end), next_cursor: end < items.length ? String(end) : null }
}

/** Reads a cursor of the form `MICROSECONDS.ID`, for a list in order of time. */
function timeCursor(cursor: string | undefined): { microseconds: string; id: string } | null {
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
