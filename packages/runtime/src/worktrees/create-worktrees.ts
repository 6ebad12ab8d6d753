import type { AgentPool } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import { type Changes, createChanges } from '../changes/changes.ts'
import { Sync } from '../changes/sync.ts'
import type { ChatLog } from '../chats/chat-log.ts'
import type { ChatHost } from '../dispatcher/chat-host.ts'
import type { Hooks } from '../hooks/hooks.ts'
import { Supplies } from '../hosts/front/supplies.ts'
import type { ProjectSettingsReader } from '../projects/project-settings.ts'
import type { Tasks } from '../tasks/tasks.ts'
import { ChatWorktrees } from './chat-worktrees.ts'
import { Checkouts } from './checkouts.ts'
import { DevServers } from './dev-servers.ts'
import { Layout } from './layout.ts'
import { LiveWorktrees } from './live-worktrees.ts'
import { Previews } from './previews.ts'
import { Reaper } from './reaper.ts'
import { StoredSnapshots } from './snapshots.ts'
import { Stages } from './stages.ts'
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
  hooks: Hooks
}

export interface WorktreeParts {
  worktrees: Worktrees
  snapshots: Snapshots
  previews: Previews
  stages: Stages
  changes: Changes
  supplies: Supplies
}

export function createWorktrees(given: Dependencies): WorktreeParts {
  const deps = { ...given, layout: new Layout(given.home, given.config.worktrees) }
  const files = { ...deps, stages: new Stages(deps), checkouts: new Checkouts(deps) }
  const devServers = new DevServers(deps.sandbox)
  const live = new LiveWorktrees({ ...files, devServers, onBuilt: () => reaper.enforceCap() })
  const reaper: Reaper = new Reaper({ ...files, live, devServers })
  const snapshots = new StoredSnapshots(files)
  const sync = new Sync(files)
  return {
    worktrees: new ChatWorktrees({ ...files, live, snapshots, sync, devServers, reaper }),
    stages: files.stages,
    snapshots,
    previews: new Previews({ ...files, live, devServers }),
    changes: createChanges({ ...files, sync }),
    supplies: new Supplies({ ...files, live, snapshots, sync }),
  }
}
