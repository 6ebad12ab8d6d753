import { TenutoError } from '@tenuto/contracts'
import { codeOf } from './errors.ts'
import type { Connection } from './pool.ts'

/** Every advisory lock, in one place so that no two share a number. They exclude nothing on the embedded database. */
export const LOCKS = { schema: 7_474_747, memory: 7_474_748, front: 7_474_749, events: 7_474_750 } as const

const LOCK_TIMED_OUT = '55P03'

/**
 * Keeps a second daemon off a server's database, where each would end the other's turns as abandoned. The lock lasts
 * as long as its connection, so it is a guard against a mistake at start and no lease. It resolves to its release.
 */
export async function lockAsFront(connection: Connection): Promise<() => Promise<void>> {
  if (connection.kind === 'embedded') return async () => {}
  const sql = connection.openPool({ max: 1, max_lifetime: null })
  try {
    await sql.batch([sql`set local lock_timeout = '2s'`, sql`select pg_advisory_lock(${LOCKS.front})`])
    return () => sql.end()
  } catch (error) {
    await sql.end()
    if (codeOf(error) !== LOCK_TIMED_OUT) throw error
    const message =
      'Another daemon serves the database in TENUTO_DATABASE_URL. Stop it, or join it with `tenuto worker`.'
    throw new TenutoError('daemon_running', message)
  }
}
