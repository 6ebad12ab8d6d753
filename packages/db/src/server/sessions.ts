import { randomBytes } from 'node:crypto'
import { TenutoError } from '@tenuto/contracts'
import { codeOf, unavailable } from '../errors.ts'
import { LOCKS } from '../locks.ts'
import type { PendingQuery, Sql } from '../pool.ts'
import type { Claim } from './watchdog.ts'

const FRONT = 'tenuto front '
const LOCK_TIMED_OUT = '55P03'
/** The `application_name` of workers' connections. */
export const WORKER = 'tenuto worker'

/**
 * A worker that is paused in mid-transaction would keep its locks, and with them every chat, for as long. The server's
 * own `idle_in_transaction_session_timeout` misses a batch that is half sent, and a pooler refuses it.
 */
export async function endStalledTransactions(sql: Sql): Promise<void> {
  const isStalled = sql`wait_event_type = 'Client' and xact_start < now() - interval '5 seconds'`
  await endSessions(sql, sql`application_name = ${WORKER} and ${isStalled}`)
}

function endSessions(sql: Sql, which: PendingQuery<object[]>): Promise<unknown> {
  return sql`select pg_terminate_backend(pid) from pg_stat_activity
    where datname = current_database() and usename = session_user and pid <> pg_backend_pid() and ${which}`
}

/** Keeps a second daemon off a server's database, where each would end the other's turns as abandoned. */
export class FrontLock implements Claim {
  /** The `application_name` of this daemon's connections. */
  readonly name = FRONT + randomBytes(6).toString('hex')
  #isRecorded = false

  async take(sql: Sql): Promise<void> {
    // The server may not have noticed yet that this daemon's last session is gone.
    await endSessions(sql, sql`application_name = ${this.name}`)
    const isLocked = await tryLock(sql)
    if (this.#isRecorded && (await sql`select from schema_version where front = ${this.name}`).length === 0) {
      const message =
        'Another daemon took the database in TENUTO_DATABASE_URL while this one was cut off, so this one has stopped.'
      throw new TenutoError('daemon_running', message)
    }
    if (!isLocked && this.#isRecorded) throw unavailable("Another session has the front's lock.")
    if (!isLocked) {
      const message =
        'Another daemon serves the database in TENUTO_DATABASE_URL. Stop it, or join it with `tenuto worker`.'
      throw new TenutoError('daemon_running', message)
    }
    // A daemon that is paused may have lost the lock without knowing.
    await endSessions(sql, sql`starts_with(application_name, ${FRONT}) and application_name <> ${this.name}`)
    // If this host vanishes, the server then frees the lock in half a minute, and not in two hours.
    await sql.unsafe('set tcp_keepalives_idle = 15; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3')
  }

  /** Once the schema is there. After this, the lock is taken again only if no other daemon has served meanwhile. */
  async record(sql: Sql): Promise<void> {
    await sql`update schema_version set front = ${this.name}`
    this.#isRecorded = true
  }

  /** A pooler keeps the server's session open, and may not reset it. */
  async release(sql: Sql): Promise<void> {
    await sql`select pg_advisory_unlock_all()`
  }
}

async function tryLock(sql: Sql): Promise<boolean> {
  try {
    await sql.batch([sql`set local lock_timeout = '2s'`, sql`select pg_advisory_lock(${LOCKS.front})`])
    return true
  } catch (error) {
    if (codeOf(error) === LOCK_TIMED_OUT) return false
    throw error
  }
}
