import path from 'node:path'
import { type Database, openDatabase } from '@tenuto/db'
import { makeHome } from './home.ts'
import { startPostgres } from './postgres-server.ts'
import { lacks } from './programs.ts'
import { projectRoot } from './scratch.ts'

const ignore = () => {}
export const silentLogger = { debug: ignore, info: ignore, warn: ignore, error: ignore }

export const childEntry = path.join(projectRoot, 'dist/database.js')

/** For `describe.each(databaseKinds())`. */
export function databaseKinds(): Database['kind'][] {
  return lacks('postgres') ? ['embedded'] : ['embedded', 'server']
}

/** A new database with the schema. `close` also ends its server. */
export async function openTestDatabase(kind: Database['kind'] = 'embedded'): Promise<Database> {
  const server = kind === 'server' ? await startPostgres() : undefined
  const database = await openDatabase({
    home: makeHome(),
    url: server?.newDatabase(),
    childEntry,
    logger: silentLogger,
  })
  return { ...database, close: () => database.close().finally(() => server?.stop()) }
}
