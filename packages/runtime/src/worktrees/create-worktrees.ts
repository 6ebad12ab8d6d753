import type { AgentPool } from '@tenuto/agents'
import { type Config, type Logger, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import type { ChatLog } from '../chats/chat-log.ts'
import type { ChatHost } from '../dispatcher/chat-host.ts'
import type { ProjectSettingsReader } from '../projects/project-settings.ts'
import type { Tasks } from '../tasks/tasks.ts'
import type { Snapshots, Worktrees } from './worktrees.ts'

interface Dependencies {
  home: string
  sql: Sql
  config: Config
  logger: Logger
  log: ChatLog
  host: ChatHost
  pool: AgentPool
  sandbox: Sandbox
  settings: ProjectSettingsReader
  tasks: Tasks
}

/** This build has no worktrees yet, so everything that needs one is refused. */
export function createWorktrees(_deps: Dependencies): { worktrees: Worktrees; snapshots: Snapshots } {
  const nothing = async (): Promise<void> => {}
  const refuse = (): Promise<never> => Promise.reject(new TenutoError('internal', 'This build has no worktrees.'))
  const worktrees: Worktrees = {
    recover: nothing,
    stop: nothing,
    checkBase: refuse,
    prepare: refuse,
    checkpoint: refuse,
    runCommand: refuse,
    countUnapplied: refuse,
    release: refuse,
    forgetChat: refuse,
    forgetProject: refuse,
    listFiles: refuse,
    diskUsage: refuse,
  }
  return {
    worktrees,
    snapshots: { take: refuse, readFile: refuse, patch: refuse, strayChanges: refuse, release: refuse },
  }
}
