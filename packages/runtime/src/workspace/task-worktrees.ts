import type { ChatRow } from '../store/chat-row.ts'
import type { Core } from '../store/core.ts'
import type { TaskRow } from '../store/task-row.ts'
import { Checkouts } from './checkouts.ts'
import { runUserCommand } from './commands.ts'
import { DevServers } from './dev-servers.ts'
import type { Layout } from './layout.ts'
import { LiveWorktrees } from './live-worktrees.ts'
import { Occupants } from './occupants.ts'
import { ScratchCopies } from './scratch/scratch-copies.ts'
import { Snapshots } from './snapshots.ts'
import { Stages } from './stages.ts'
import { folderIn, missingFolderNotice } from './start-folder.ts'
import type { ActiveTask, Checkpoint, ClaimedTask, PlannedWorkplace, Workplace } from './worktrees.ts'

interface WorkspaceOptions
  extends Pick<Core, 'sql' | 'config' | 'logger' | 'log' | 'host' | 'pool' | 'sandbox' | 'settings'> {
  layout: Layout
}

export interface Workspace extends WorkspaceOptions {
  stages: Stages
  checkouts: Checkouts
  devServers: DevServers
  occupants: Occupants
  live: LiveWorktrees
  snapshots: Snapshots
  scratch: ScratchCopies
}

/** The parts that hold chats' files on any host. `onBuilt` is called after each new worktree. */
export function createWorkspace(options: WorkspaceOptions, onBuilt = (): void => {}): Workspace {
  const devServers = new DevServers(options.sandbox)
  const parts = {
    ...options,
    devServers,
    occupants: new Occupants([devServers]),
    stages: new Stages(options),
    checkouts: new Checkouts(options),
  }
  const live = new LiveWorktrees({ ...parts, onBuilt })
  return { ...parts, live, snapshots: new Snapshots(parts), scratch: new ScratchCopies(parts) }
}

export interface UpdatedWorktree {
  chat: ChatRow
  isSetUp: boolean
}

/** How a task gets its folder on any host. The front and a worker differ only in where the files come from. */
export abstract class TaskWorktrees<Dependencies extends Workspace = Workspace> {
  constructor(protected readonly deps: Dependencies) {}

  /** Makes the chat's worktree, or brings it up to date with the chat's stage. */
  protected abstract update(active: ActiveTask): Promise<UpdatedWorktree>
  protected abstract placeToRead(active: ActiveTask): Promise<Workplace>
  /** Where a writing task will work, if `prepare` has to build that first. The folders around it are there. */
  abstract plannedWorkplace(claimed: ClaimedTask): PlannedWorkplace | null

  /**
   * The folder that a task works in. A writing task gets the chat's worktree: made, rebuilt, set up or synced as
   * needed, and costing a warm turn no more than a few file reads. A read-only task with a snapshot gets its group's
   * copy of that. One without reads the chat's worktree if the chat has begun one, and else the live checkout.
   */
  async prepare(active: ActiveTask): Promise<Workplace> {
    const { task, chat } = active
    const place = await (task.access === 'read_only' ? this.placeToRead(active) : this.#placeToWrite(active))
    const folder = folderIn(place.cwd, chat.folder)
    if (chat.folder && !folder) active.emit({ type: 'notice', ...missingFolderNotice(chat.folder) })
    return { ...place, folder }
  }

  async #placeToWrite(active: ActiveTask): Promise<Workplace> {
    const { layout, live } = this.deps
    const { chat, isSetUp } = await this.update(active)
    if (!isSetUp) await live.setUp(chat.id, active)
    layout.worktree(chat).stamp('turn')
    return live.workplace(chat, active.project)
  }

  /** The copy of a snapshot that the task shares with its group. */
  protected async copyOf({ task, project }: ClaimedTask, commit: string, head?: string): Promise<Workplace> {
    const { snapshots, settings } = this.deps
    const copy = await snapshots.workplace(project, groupOf(task), commit, head)
    return { ...copy, env: settings.read(project).env ?? {} }
  }

  /** After every writing task, even one found running at start. Null when the chat has no worktree. */
  checkpoint(claimed: ClaimedTask): Promise<Checkpoint | null> {
    return this.deps.stages.checkpointTurn(claimed)
  }

  /** After a read-only task. Throws `read_only_violated` if it read a snapshot whose copy has changed. */
  async checkUnchanged({ task, project }: ClaimedTask): Promise<void> {
    await this.deps.snapshots.checkUnchanged(project.id, groupOf(task))
  }

  /** Runs a user's `!command` under the guard, streaming it as one tool call. Throws `command_failed` unless it exits 0. */
  runCommand(active: ActiveTask, workplace: Workplace, command: string): Promise<void> {
    return runUserCommand(this.deps.sandbox, workplace, command, active)
  }
}

export function groupOf(task: TaskRow): string {
  return task.task_group ?? task.chat_id
}
