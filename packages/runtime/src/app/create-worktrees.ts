import type { AgentPool } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Sandbox } from '@tenuto/sandbox'
import type { Tasks } from '../engine/tasks.ts'
import { type Changes, createChanges } from '../services/changes/changes.ts'
import { Sync } from '../services/changes/sync.ts'
import type { ChatHost } from '../store/chat-host.ts'
import type { ChatLog } from '../store/chat-log.ts'
import type { Hooks } from '../store/hooks.ts'
import type { KnownProjects } from '../store/known-projects.ts'
import type { ProjectSettingsReader } from '../store/project-settings.ts'
import { ChatWorktrees } from '../workspace/chat-worktrees.ts'
import { Checkouts } from '../workspace/checkouts.ts'
import { DevServers } from '../workspace/dev-servers.ts'
import { Layout } from '../workspace/layout.ts'
import { LiveWorktrees } from '../workspace/live-worktrees.ts'
import { Previews } from '../workspace/previews.ts'
import { Pruner } from '../workspace/pruner.ts'
import { Reaper } from '../workspace/reaper.ts'
import { SetAside } from '../workspace/set-aside.ts'
import { StoredSnapshots } from '../workspace/snapshots.ts'
import { Stages } from '../workspace/stages.ts'
import type { Snapshots, Worktrees } from '../workspace/worktrees.ts'
import { Supplies } from './hosts/front/supplies.ts'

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
  known: KnownProjects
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
  const pruner = new Pruner(files)
  const setAside = new SetAside({ ...files, pruner })
  const reaper: Reaper = new Reaper({ ...files, live, devServers, pruner })
  const snapshots = new StoredSnapshots(files)
  const sync = new Sync(files)
  return {
    worktrees: new ChatWorktrees({ ...files, live, snapshots, sync, devServers, reaper, pruner, setAside }),
    stages: files.stages,
    snapshots,
    previews: new Previews({ ...files, live, devServers }),
    changes: createChanges({ ...files, sync }),
    supplies: new Supplies({ ...files, live, snapshots, sync }),
  }
}
