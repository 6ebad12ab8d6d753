import { randomBytes } from 'node:crypto'
import { TenutoError } from '@tenuto/contracts'

/** Random from the first character, so that a short prefix names a chat. */
export function newId(): string {
  return randomBytes(10).toString('hex')
}

/** The row that a lookup by id found, or a `not_found` that names `what`. */
export function found<Row>(rows: readonly Row[], what: string, id: string): Row {
  const [row] = rows
  if (row === undefined) throw new TenutoError('not_found', `There is no ${what} "${id}". It may have been deleted.`)
  return row
}
