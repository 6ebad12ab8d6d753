import { randomBytes } from 'node:crypto'
import { type Page, TenutoError } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'

/** A query that has not been awaited, and so can still join a batch or another query. */
export type Statement = Parameters<Queryable['batch']>[0][number]

export function newId(): string {
  return randomBytes(10).toString('hex')
}

export function notFound(what: string, id: string): TenutoError {
  return new TenutoError('not_found', `There is no ${what} "${id}". It may have been forgotten or deleted.`)
}

export async function requireProject(sql: Queryable, id: string | null | undefined): Promise<void> {
  if (id && (await sql`select from projects where id = ${id}`).length === 0) throw notFound('project', id)
}

export function readCursor(cursor: string | undefined): number | null {
  if (cursor === undefined) return null
  if (/^\d{1,15}$/.test(cursor)) return Number(cursor)
  throw new TenutoError('invalid_request', 'That cursor is not valid. Pass the `next_cursor` of the previous page.')
}

/** A page from a query that asked for one row more than `limit`. */
export function pageOfRows<Row>(rows: readonly Row[], limit: number, cursorOf: (last: Row) => number): Page<Row> {
  const items = rows.slice(0, limit)
  const last = items.at(-1)
  return { items, next_cursor: rows.length > limit && last ? String(cursorOf(last)) : null }
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>()
  for (const item of items) {
    const group = groups.get(keyOf(item))
    if (group) group.push(item)
    else groups.set(keyOf(item), [item])
  }
  return groups
}
