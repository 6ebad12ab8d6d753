import type { Logger, TenutoError } from '@tenuto/contracts'
import type postgres from 'postgres'
import { unavailable } from './errors.ts'

/**
 * The pool. What follows holds on the embedded database and on a server alike.
 *
 * Reading: `bigint` is a number, `timestamptz` a Date, `json` and `jsonb` are parsed, `bytea` is a Buffer.
 * `numeric`, which `sum` of a bigint gives, is text: cast it to `bigint` or `float8`.
 *
 * Writing: a parameter takes its type from the column that it is stored in or compared with. Anywhere else (a select
 * list, `values` in a `with`, a function's argument) it needs a cast.
 * - JSON: `${sql.json(value)}` for `jsonb`. For `json`, cast the text: `${JSON.stringify(value)}::text::json`, which
 *   keeps `\u0000` and half a surrogate pair; `jsonb` and `text` refuse those. Never `${JSON.stringify(value)}::json`:
 *   it is encoded twice.
 * - Arrays: `= any(${ids}::text[])`, `unnest(${numbers}::bigint[])`. They may be empty.
 * - Dates and booleans: `${date}::timestamptz`, `${flag}::boolean`.
 * - Bytes: `${buffer}::bytea`.
 *
 * `sql.batch([...])` is one transaction in one round trip; `sql.begin` costs two more. The embedded database is one
 * session: a query on the pool that is awaited inside `sql.begin` waits for ever, `set` needs `local`, advisory locks
 * exclude nothing, and there is no `copy from stdin`.
 */
export type Sql = postgres.Sql

/** The pool or a transaction. */
export type Queryable = postgres.ISql

/** A query that is sent only once it is awaited, or its batch is. */
export type PendingQuery<Rows extends readonly object[]> = postgres.PendingQuery<Rows>

export type PoolOptions = postgres.Options<Record<string, never>>

/** A pool and whatever it rests on. */
export interface Connection {
  sql: Sql
  kind: 'embedded' | 'server'
  /** A further pool to the same database, which its caller ends. */
  openPool(options: PoolOptions): Sql
  /** Rejects with `database_unavailable`, within three seconds, unless the database is there now. */
  check(): Promise<void>
  /** Resolves if another daemon has taken this front's place. Nothing reaches the database after that. */
  replaced?: Promise<TenutoError>
  close(): Promise<void>
}

const BIGINT_OID = 20
const LONGEST_RETRY_SECONDS = 2

/** How long queries in flight may take to finish when the pool closes. */
export const CLOSE_SECONDS = 5

/** In seconds, after so many failures to connect. */
export function pauseAfter(attempts: number): number {
  return Math.min(0.02 * 2 ** attempts, LONGEST_RETRY_SECONDS)
}

export function poolOptions(logger: Logger): PoolOptions {
  const types: object = { bigint: { from: [BIGINT_OID], parse: Number } }
  return {
    types: types as Record<string, never>,
    // The schema defines no types of its own.
    fetch_types: false,
    connection: { application_name: 'tenuto', TimeZone: 'UTC' },
    backoff: pauseAfter,
    onnotice: (notice): void => logger.debug({ notice: notice.message }, 'database notice'),
  }
}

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
