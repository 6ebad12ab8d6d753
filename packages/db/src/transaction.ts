import { unavailable } from './errors.ts'
import type { Queryable, Sql } from './pool.ts'

/** `sql.begin`, whose failure to connect names no query, and so would not be known for a lost database. */
export async function inTransaction<Result>(
  sql: Sql,
  work: (transaction: Queryable) => Promise<Result>,
): Promise<Result> {
  let begun = false
  try {
    const { result } = await sql.begin(async (transaction) => {
      begun = true
      return { result: await work(transaction) }
    })
    return result
  } catch (error) {
    throw begun ? error : unavailable(error)
  }
}
