import { type Logger, TenutoError } from '@tenuto/contracts'
import { connectEmbedded } from './embedded/connect.ts'
import type { Supervisor } from './embedded/supervisor.ts'
import { explainDatabaseError } from './errors.ts'
import type { Connection, Sql } from './pool.ts'
import { currentSchema, migrate, readVersion } from './schema.ts'
import { connectServer, refuseForeignTables } from './server/connect.ts'
import { FrontLock, WORKER } from './server/sessions.ts'

export interface DatabaseOptions {
  home: string
  /** A PostgreSQL server. Without one, the embedded database in the home's `database/` is used. */
  url?: string
  /** What to say if the server's database is empty although the home has used one. Without it, tables are made there. */
  ifEmpty?: string
  /** Keeps any other daemon off a server's database. */
  isFront?: boolean
  /** The built `database.js`. */
  childEntry: string
  /** From `startEmbedded`, if the caller has started it ahead. */
  embedded?: Supervisor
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
  const lock = options.isFront && options.url ? new FrontLock() : undefined
  const connection = await connectDatabase(options, lock)
  try {
    if (connection.kind === 'server') await refuseForeignTables(connection.sql)
    if (options.ifEmpty && (await readVersion(connection.sql)) === null)
      throw new TenutoError('invalid_config', options.ifEmpty)
    await migrate(connection.sql, currentSchema(), async (version) => options.backUp?.(connection.sql, version))
    await lock?.record(connection.sql)
  } catch (error) {
    await connection.close()
    throw explainDatabaseError(error)
  }
  return listening(connection)
}

/** Connects a worker, which changes no schema and must know exactly the one that is there. */
export async function joinDatabase(url: string, logger: Logger): Promise<Database> {
  const connection = await connectServer(url, logger, { name: WORKER })
  const [found, wanted] = [await readVersion(connection.sql), currentSchema().version]
  if (found === wanted) return listening(connection)
  await connection.close()
  const message =
    found === null
      ? 'The database in TENUTO_DATABASE_URL holds no Tenuto data. Give the worker the same address as the front.'
      : `This worker knows schema ${wanted}, and the database has schema ${found}. Install the front's version of Tenuto here.`
  throw new TenutoError('invalid_config', message)
}

function listening(connection: Connection): Database {
  return {
    ...connection,
    listen: async (channel, onNotify, onListen) => (await connection.sql.listen(channel, onNotify, onListen)).unlisten,
  }
}

/** Connects, and leaves the schema as it is. */
export function connectDatabase(options: DatabaseOptions, lock?: FrontLock): Promise<Connection> {
  const { url, logger } = options
  return url
    ? connectServer(url, logger, { name: lock?.name, claim: lock })
    : connectEmbedded(options, options.embedded)
}
