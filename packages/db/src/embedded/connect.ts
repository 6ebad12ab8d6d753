import fs from 'node:fs'
import path from 'node:path'
import type { Logger } from '@tenuto/contracts'
import postgres from 'postgres'
import { CLOSE_SECONDS, type Connection, type PoolOptions, poolOptions, type Sql } from '../pool.ts'
import { requireTableFiles } from './damage.ts'
import { scheduleMaintenance } from './maintenance.ts'
import { connectSocket } from './socket.ts'
import { Supervisor } from './supervisor.ts'

interface EmbeddedOptions {
  home: string
  childEntry: string
  logger: Logger
}

/** Sets the database's process going, so that it can start while the caller loads. Whoever calls this stops it. */
export function startEmbedded({ home, childEntry, logger }: EmbeddedOptions): Supervisor {
  const folder = folderOf(home)
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  // The database's files are open to all and its socket asks for no password, so this folder is their only guard.
  fs.chmodSync(folder, 0o700)
  return new Supervisor(folder, path.resolve(childEntry), logger)
}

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

function folderOf(home: string): string {
  return path.resolve(home, 'database')
}
