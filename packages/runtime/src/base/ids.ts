import { randomUUID } from 'node:crypto'
import { TenutoError } from '@tenuto/contracts'

/** Random from the first character, so that a short prefix names a chat. A UUID's bytes come from a pool, so they are cheap. */
export function newId(): string {
  const uuid = randomUUID()
  return uuid.slice(0, 8) + uuid.slice(-12)
}

/** The row that a lookup by id found, or a `not_found` that names `what`. */
export function found<Row>(rows: readonly Row[], what: string, id: string): Row {
  const [row] = rows
  if (row === undefined) throw new TenutoError('not_found', `There is no ${what} "${id}". It may have been deleted.`)
  return row
}
