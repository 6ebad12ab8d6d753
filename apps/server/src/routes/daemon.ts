import type { DaemonStatus, daemonRoutes, Logger } from '@tenuto/contracts'
import { countOpenTasks, type Runtime, slicePage, sumUsage } from '@tenuto/runtime'
import type { Token } from '../daemon/token.ts'
import type { Handlers } from '../http/handlers.ts'

export interface DaemonFacts extends Pick<DaemonStatus, 'version' | 'started_at' | 'database' | 'sandbox'> {
  token: Token
  logger: Logger
  /** Requests wait for this, so that none meets an apply that a crash left half done. */
  recovered: Promise<void>
}

export function daemonHandlers(
  { home, config, sql, pool }: Runtime,
  { version, started_at, database, sandbox, token }: DaemonFacts,
): Omit<Handlers<typeof daemonRoutes>, 'createBackup'> {
  return {
    getHealth: () => ({ ok: true, version }),
    getStatus: async () => {
      const [tasks, agents] = await Promise.all([countOpenTasks(sql), pool.list()])
      return {
        version,
        pid: process.pid,
        started_at,
        home,
        public_url: config.public_url ?? null,
        database,
        sandbox,
        running_tasks: tasks.running,
        pending_tasks: tasks.pending,
        warm_sessions: agents.reduce((sum, agent) => sum + agent.warm_sessions, 0),
        memory_bytes: process.memoryUsage.rss(),
      }
    },
    getUsage: async (query) => slicePage(await sumUsage(sql, query), query),
    rotateToken: () => ({ token: token.rotate() }),
  }
}
