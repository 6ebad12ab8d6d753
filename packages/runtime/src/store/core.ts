import type { AgentPool } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import type { Database, Sql } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import type { Attempts } from '../base/attempts.ts'
import type { WithRetry } from '../base/retry.ts'
import type { Access } from './access.ts'
import type { ChatHost } from './chat-host.ts'
import type { ChatLog } from './chat-log.ts'
import type { Events } from './events.ts'
import type { Hooks } from './hooks.ts'
import type { KnownProjects } from './known-projects.ts'
import type { ProjectSettingsReader } from './project-settings.ts'

/** The parts that the layers above are built from. Each class picks those that it needs. */
export interface Core {
  home: string
  config: Config
  logger: Logger
  database: Database
  sql: Sql
  sandbox: Sandbox
  log: ChatLog
  settings: ProjectSettingsReader
  hooks: Hooks
  pool: AgentPool
  withRetry: WithRetry
  attempts: Attempts
  host: ChatHost
  known: KnownProjects
  /** Only the front has these. */
  events: Events
  access: Access
}
