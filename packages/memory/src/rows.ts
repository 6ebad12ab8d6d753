import { randomBytes } from 'node:crypto'
import { TenutoError } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'

/** A query that has not been awaited, and so can still join a batch or another query. */
export type Statement = Parameters<Queryable['batch']>[0][number]

export function newId(): string {
  return randomBytes(10).toString('hex')
}

/** First in a batch whose commit need not wait for the disk. `set local` there would put a warning in a server's log. */
export function unsynced(sql: Queryable): Statement {
  return sql`select set_config('synchronous_commit', 'off', true)`
}

export function notFound(what: string, id: string): TenutoError {
  return new TenutoError('not_found', `There is no ${what} "${id}". It may have been forgotten or deleted.`)
}

export async function requireProject(sql: Queryable, id: string | null | undefined): Promise<void> {
  if (id && (await sql`select from projects where id = ${id}`).length === 0) throw notFound('project', id)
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
