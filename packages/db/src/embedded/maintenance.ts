import type { Logger } from '@tenuto/contracts'
import type { Sql } from '../pool.ts'

const INTERVAL_MS = 60_000

/** The embedded database has no autovacuum and no checkpointer, so this stands in for both. Returns its stop. */
export function scheduleMaintenance(sql: Sql, logger: Logger): () => void {
  let maintainedAt = ''
  let running = false
  const timer = setInterval(async () => {
    if (running) return
    running = true
    try {
      if ((await logPosition(sql)) === maintainedAt) return
      maintainedAt = await maintain(sql)
    } catch (err) {
      logger.warn({ err }, 'database maintenance failed')
    } finally {
      running = false
    }
  }, INTERVAL_MS)
  timer.unref()
  return () => clearInterval(timer)
}

/**
 * Goes by autovacuum's usual thresholds, one table at a time so that other queries run in between. Gives the position
 * in the log up to which it has seen every write.
 */
export async function maintain(sql: Sql): Promise<string> {
  await sql`checkpoint`
  const position = await logPosition(sql)
  await sql`select pg_stat_force_next_flush()`
  const tables = await sql<{ name: string }[]>`
    select stats.relid::regclass::text as name
    from pg_stat_all_tables stats join pg_class class on class.oid = stats.relid
    where class.relkind = 'r' and (
      stats.n_dead_tup > 50 + 0.2 * class.reltuples
      or (stats.schemaname <> 'pg_catalog' and stats.n_mod_since_analyze > 50 + 0.1 * class.reltuples)
      or age(class.relfrozenxid) > 150000000)`
  for (const { name } of tables) await sql.unsafe(`vacuum (analyze) ${name}`)
  return position
}

async function logPosition(sql: Sql): Promise<string> {
  const [log] = await sql<[{ position: string }]>`select pg_current_wal_insert_lsn()::text as position`
  return log.position
}
