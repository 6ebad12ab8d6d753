import type { Tasks } from '../engine/tasks.ts'
import { type Changes, createChanges } from '../services/changes/changes.ts'
import { Sync } from '../services/changes/sync.ts'
import type { Core } from '../store/core.ts'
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

interface Dependencies
  extends Pick<
    Core,
    'home' | 'sql' | 'config' | 'logger' | 'log' | 'host' | 'pool' | 'sandbox' | 'settings' | 'known' | 'hooks'
  > {
  tasks: Tasks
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
