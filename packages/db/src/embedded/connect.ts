import path from 'node:path'
import postgres from 'postgres'
import { CLOSE_SECONDS, type Connection, type PoolOptions, poolOptions, type Sql } from '../pool.ts'
import { requireTableFiles } from './damage.ts'
import { scheduleMaintenance } from './maintenance.ts'
import { connectSocket } from './socket.ts'
import { type EmbeddedOptions, folderOf, startEmbedded } from './start.ts'
import type { Supervisor } from './supervisor.ts'

export async function connectEmbedded(
  options: EmbeddedOptions,
  supervisor: Supervisor = startEmbedded(options),
): Promise<Connection> {
  const { home, logger } = options
  await supervisor.started

  const openPool = (options: PoolOptions): Sql =>
    postgres({
      ...poolOptions(logger),
      // Each is given so that the PG* variables of the environment have no say.
      host: 'embedded',
      user: 'postgres',
      database: 'postgres',
      ssl: false,
      // One session runs everything, so more connections would only prepare each statement again.
      max: 1,
      max_lifetime: null,
      idle_timeout: 0,
      // The supervisor bounds the wait for a start.
      connect_timeout: 0,
      // The driver's own type for a socket fits only the newest types of Node.
      socket: async () => (await connectSocket(await supervisor.socketPath())) as unknown as postgres.SocketLike,
      ...options,
    })
  const sql = openPool({})
  const stopMaintenance = scheduleMaintenance(sql, logger)

  async function close(): Promise<void> {
    stopMaintenance()
    await sql.end({ timeout: CLOSE_SECONDS })
    await supervisor.stop()
  }
  await requireTableFiles(sql, path.join(folderOf(home), 'data')).catch(async (error: unknown) => {
    await close()
    throw error
  })
  return { sql, kind: 'embedded', openPool, check: () => supervisor.check(), close }
}
