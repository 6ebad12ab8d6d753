import type { Logger } from '@tenuto/contracts'
import { connectEmbedded } from './embedded/connect.ts'
import { explainDatabaseError } from './errors.ts'
import type { Connection, Sql } from './pool.ts'
import { currentSchema, migrate } from './schema.ts'
import { connectServer } from './server.ts'

export interface DatabaseOptions {
  home: string
  /** A PostgreSQL server. Without one, the embedded database in the home's `database/` is used. */
  url?: string
  /** The built `database.js`. */
  childEntry: string
  logger: Logger
  /** Called before an old database is migrated. If it fails, nothing is. */
  backUp?(sql: Sql, version: number): Promise<void>
}

export interface Database extends Connection {
  /**
   * Resolves, once it listens, to the function that stops listening. `onListen` is called then and after every
   * reconnection: what was sent in between is lost, so that is the time to look for missed work.
   */
  listen(channel: string, onNotify: (payload: string) => void, onListen?: () => void): Promise<() => Promise<void>>
}

/** Connects, and makes or migrates the schema. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const connection = await connectDatabase(options)
  try {
    await migrate(connection.sql, currentSchema(), async (version) => options.backUp?.(connection.sql, version))
  } catch (error) {
    await connection.close()
    throw explainDatabaseError(error)
  }
  return {
    ...connection,
    listen: async (channel, onNotify, onListen) => (await connection.sql.listen(channel, onNotify, onListen)).unlisten,
  }
}

/** Connects, and leaves the schema as it is. */
export function connectDatabase(options: DatabaseOptions): Promise<Connection> {
  return options.url ? connectServer(options.url, options.logger) : connectEmbedded(options)
}
