import { existsSync } from 'node:fs'
import path from 'node:path'
import { createAgentPool, defineAgents } from '@tenuto/agents'
import type { AgentInfo, Config, DaemonStatus, Logger } from '@tenuto/contracts'
import { connectDatabase, currentSchema, type DatabaseOptions, readVersion, refuseNewer } from '@tenuto/db'
import { loadConfig, type Restored, restoreBackup, SettingsEditor } from '@tenuto/runtime'
import { createSandbox } from '@tenuto/sandbox'
import { checkDatabaseChoice, rememberDatabaseChoice } from './database-choice.ts'
import { databaseOptions, openLog, prepareHome } from './home.ts'
import { lockHome } from './home-lock.ts'

/** A home, and the built files. What is done with it here needs no daemon. */
interface Place {
  home: string
  distDir: string
}

const ignore = (): void => {}
const SILENT: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore }

/** Throws `invalid_config` for settings that a daemon would refuse to start with. */
export function checkSettings(home: string): Config {
  const config = loadConfig(home)
  defineAgents(config, home)
  return config
}

/** For settings that are so broken that no daemon starts. */
export function settingsEditorOf(home: string): SettingsEditor {
  return new SettingsEditor(prepareHome(home), (config) => defineAgents(config, home))
}

/** The sandbox and the agents as a daemon would find them. Each that is installed is started briefly, if there is a home to do it in. */
export async function inspectAgents(
  home: string,
  config: Config,
): Promise<{ sandbox: DaemonStatus['sandbox']; agents: AgentInfo[] }> {
  const sandbox = await createSandbox({ home, config, logger: SILENT })
  const pool = createAgentPool({ config, home, sandbox, logger: SILENT, onSessionClosed: ignore })
  try {
    const installed = existsSync(home) ? (await pool.list()).filter(({ available }) => available) : []
    await Promise.all(installed.map(({ name }) => pool.describe(name)))
    return { sandbox: await sandbox.status(), agents: await pool.list() }
  } finally {
    await pool.dispose()
    await sandbox.dispose()
  }
}

/** Opens the database, changing nothing in it. The version is null if Tenuto has not used it yet. */
export async function inspectDatabase({
  home,
  distDir,
}: Place): Promise<{ kind: DaemonStatus['database']; version: number | null; wanted: number }> {
  checkDatabaseChoice(home)
  const options = databaseOptions(home, distDir, SILENT)
  const schema = currentSchema()
  if (!options.url && !existsSync(path.join(home, 'database')))
    return { kind: 'embedded', version: null, wanted: schema.version }
  const unlock = options.url ? ignore : lockHome(home)
  try {
    return { ...(await readDatabase(options)), wanted: schema.version }
  } finally {
    unlock()
  }
}

async function readDatabase(
  options: DatabaseOptions,
): Promise<{ kind: DaemonStatus['database']; version: number | null }> {
  const { sql, kind, close } = await connectDatabase(options)
  const version = await readVersion(sql).finally(close)
  refuseNewer('The database', version ?? 0, currentSchema())
  return { kind, version }
}

export async function restoreHome(place: Place, file: string): Promise<Restored> {
  const home = prepareHome(place.home)
  const unlock = lockHome(home)
  try {
    const restored = await restoreBackup(file, home, () =>
      connectDatabase(databaseOptions(home, place.distDir, openLog(home, 'info'))),
    )
    rememberDatabaseChoice(home)
    return restored
  } finally {
    unlock()
  }
}
