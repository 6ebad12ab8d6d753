// An entry of its own, since the package's index would load all of the daemon before its database could start.
import { startEmbedded } from '@tenuto/db'
import { checkDatabaseChoice } from './database-choice.ts'
import type { DaemonOptions, Front } from './front.ts'
import { databaseOptions, openLog, prepareHome } from './home.ts'
import { lockHome } from './home-lock.ts'
import { startInOrder } from './parts.ts'

export interface Daemon extends Front {
  /** Lets turns finish, ends every child, and lets go of the home. */
  stop(): Promise<void>
}

/** Takes the home, and only then loads the daemon's code, so that the embedded database starts meanwhile. */
export async function startDaemon(options: DaemonOptions, startDatabase = startEmbedded): Promise<Daemon> {
  const home = prepareHome(options.home)
  const logger = openLog(home, 'info')
  return startInOrder(logger, async (defer) => {
    defer(lockHome(home))
    checkDatabaseChoice(home)
    const database = databaseOptions(home, options.distDir, logger)
    const embedded = database.url ? undefined : startDatabase(database)
    defer(() => embedded?.stop())
    const { startFront } = await import('./front.ts')
    return startFront({ ...options, home }, { ...database, embedded }, logger, defer)
  })
}
