import type { Logger } from '@tenuto/contracts'
import type { ConstructorOptions, PgBoss } from 'pg-boss'
import { CLOSE_SECONDS, type Connection, type Sql } from '../pool.ts'

export interface Boss {
  boss: PgBoss
  /** Its pool, which no query that waits for a chat's lock can hold up. */
  sql: Sql
  stop(): Promise<void>
}

const JSON_OID = 114
const JSONB_OID = 3802

/** Loads and starts pg-boss, on a pool of its own: it hands over JSON as text that must not be encoded again. */
export async function startBoss(connection: Connection, logger: Logger, options: ConstructorOptions): Promise<Boss> {
  const { PgBoss } = await import('pg-boss')
  const serialize = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value))
  const json = { to: JSON_OID, from: [JSON_OID, JSONB_OID], serialize, parse: JSON.parse }
  const sql = connection.openPool({
    types: { json } as object as Record<string, never>,
    transform: { undefined: null },
  })
  const boss = new PgBoss({
    schedule: false,
    ...options,
    db: {
      executeSql: async (text, values = []) => ({
        rows: await (values.length > 0
          ? sql.unsafe(text, values as string[], { prepare: true })
          : runScript(sql, text)),
      }),
      listen: async (channel, onNotify, onListen) => ({
        close: (await sql.listen(channel, onNotify, onListen)).unlisten,
      }),
    },
  })
  boss.on('error', (err) => logger.warn({ err }, 'pg-boss reported an error'))
  const stop = (): Promise<void> => boss.stop({ graceful: false }).finally(() => sql.end({ timeout: CLOSE_SECONDS }))
  try {
    return { boss: await boss.start(), sql, stop }
  } catch (error) {
    await stop()
    throw error
  }
}

/** A script may begin and commit by itself, so it gets a connection to itself. */
async function runScript(sql: Sql, script: string): Promise<unknown[]> {
  const connection = await sql.reserve()
  try {
    return (await connection.unsafe(script)).flat()
  } catch (error) {
    await Promise.allSettled([connection`rollback`])
    throw error
  } finally {
    connection.release()
  }
}
