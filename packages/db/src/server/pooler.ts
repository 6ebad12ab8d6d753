import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '../pool.ts'

/** A pooler makes up the process id that it gives a client. Simple queries, because it may keep no prepared one. */
export async function isBehindPooler(sql: Sql): Promise<boolean> {
  const rows = await sql.unsafe<{ pid: number }[]>('select pg_backend_pid() as pid')
  return rows[0]?.pid !== rows.state.pid
}

/**
 * Each client of a pooler in session mode keeps a server process to itself. In any other mode, two that take turns
 * either share one or move between several.
 */
export async function refuseSharedSessions(one: Sql, other: Sql): Promise<void> {
  const seen = new Map<number | undefined, Sql>()
  let isShared = false
  for (const client of [one, one, other, other, one, other]) {
    const [row] = await client.unsafe<{ pid: number }[]>('select pg_backend_pid() as pid')
    isShared ||= (seen.get(row?.pid) ?? client) !== client
    seen.set(row?.pid, client)
  }
  if (!isShared && seen.size === 2) return
  const message =
    'TENUTO_DATABASE_URL names a connection pooler in transaction mode, such as PgBouncer. Tenuto needs sessions of its ' +
    'own, for LISTEN and for the lock that keeps a second daemon out. Use `pool_mode = session`, or the direct address.'
  throw new TenutoError('invalid_config', message)
}
