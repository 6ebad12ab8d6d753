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
import { Layout } from '../workspace/layout.ts'
import { Previews } from '../workspace/previews.ts'
import { Pruner } from '../workspace/pruner.ts'
import { Reaper } from '../workspace/reaper.ts'
import { SetAside } from '../workspace/set-aside.ts'
import type { Stages } from '../workspace/stages.ts'
import { createWorkspace } from '../workspace/task-worktrees.ts'
import type { Snapshots, Worktrees } from '../workspace/worktrees.ts'
import { WorkerFiles } from './hosts/front/worker-files.ts'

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
  workerFiles: WorkerFiles
}

export function createWorktrees(given: Dependencies): WorktreeParts {
  const layout = new Layout(given.home, given.config.worktrees)
  const workspace = { ...given, ...createWorkspace({ ...given, layout }, () => reaper.enforceCap()) }
  const parts = { ...workspace, pruner: new Pruner(workspace), sync: new Sync(workspace) }
  const reaper: Reaper = new Reaper(parts)
  return {
    worktrees: new ChatWorktrees({ ...parts, reaper, setAside: new SetAside(parts) }),
    stages: parts.stages,
    snapshots: parts.snapshots,
    previews: new Previews(parts),
    changes: createChanges(parts),
    workerFiles: new WorkerFiles(parts),
  }
}
