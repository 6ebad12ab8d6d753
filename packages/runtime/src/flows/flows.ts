import type { AgentPool } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { ChatLog } from '../chats/chat-log.ts'
import type { Chats } from '../chats/chats.ts'
import type { ChatHost } from '../dispatcher/chat-host.ts'
import type { Tasks } from '../tasks/tasks.ts'
import type { Snapshots } from '../worktrees/worktrees.ts'

interface Dependencies {
  home: string
  sql: Sql
  config: Config
  logger: Logger
  log: ChatLog
  host: ChatHost
  pool: AgentPool
  chats: Chats
  tasks: Tasks
  snapshots: Snapshots
}

export interface Flows {
  /** Called once the dispatcher has ended the tasks that the last daemon left running. */
  start(): Promise<void>
  /** Called before the daemon interrupts its tasks. */
  stop(): Promise<void>
}

export function createFlows(_deps: Dependencies): Flows {
  return { start: async () => {}, stop: async () => {} }
}
