import type { DaemonStatus, daemonRoutes, Logger, settingsRoutes } from '@tenuto/contracts'
import {
  countOpenTasks,
  createBackup,
  type Handlers,
  type LiveConfig,
  type Runtime,
  SettingsEditor,
  stageHandEdits,
} from '@tenuto/runtime'
import type { Token } from '../token/token.ts'

export interface DaemonFacts extends Pick<DaemonStatus, 'version' | 'started_at' | 'database'> {
  settings: LiveConfig
  token: Token
  logger: Logger
  /** Requests wait for this, so that none meets an apply that a crash left half done. */
  recovered: Promise<void>
}

/** What others are given in place of the facts that tell of the machine, or of every project. */
const FOR_ADMINS = { pid: 0, home: '', settings_error: null, warm_sessions: 0, memory_bytes: 0 }

export function daemonHandlers(
  runtime: Runtime,
  { version, started_at, database, settings, token, logger }: DaemonFacts,
): Handlers<typeof daemonRoutes> {
  const { home, config, sql, pool, sandbox } = runtime
  return {
    getHealth: async () => {
      await runtime.database.check()
      return { ok: true, version }
    },
    getStatus: async (_, call) => {
      const [tasks, agents] = await Promise.all([countOpenTasks(sql, call), pool.list()])
      return {
        version,
        pid: process.pid,
        started_at,
        home,
        public_url: config.public_url ?? null,
        database,
        sandbox: await sandbox.status(),
        settings_error: settings.error,
        running_tasks: tasks.running,
        pending_tasks: tasks.pending,
        warm_sessions: agents.reduce((sum, agent) => sum + agent.warm_sessions, 0),
        memory_bytes: process.memoryUsage.rss(),
        ...(call.actor.role !== 'admin' && FOR_ADMINS),
      }
    },
    createBackup: async () => {
      await stageHandEdits(runtime, logger)
      return { body: await createBackup(runtime), mediaType: 'application/gzip', fileName: 'tenuto-backup.tar.gz' }
    },
    rotateToken: () => ({ token: token.rotate() }),
  }
}

export function settingsHandlers({ home }: Runtime, { settings }: DaemonFacts): Handlers<typeof settingsRoutes> {
  const editor = new SettingsEditor(home, settings.adjust)
  return {
    getSettings: () => editor.read(),
    async updateSettings(edit) {
      await editor.edit(edit)
      await settings.refresh()
      return editor.read()
    },
  }
}
