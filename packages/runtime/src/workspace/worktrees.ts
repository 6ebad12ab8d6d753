import type { AgentEvent, SessionSpec } from '@tenuto/agents'
import type { ChatWrite } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import type { TaskRow } from '../store/task-row.ts'
import type { SetAside } from './set-aside.ts'
import type { Stage } from './stage.ts'

/** A task that holds its chat's in-flight slot, with the rows as they were when it was claimed. */
export interface ClaimedTask {
  task: TaskRow
  chat: ChatRow
  project: ProjectRow
}

export interface ActiveTask extends ClaimedTask {
  signal: AbortSignal
  /** Streams into the task's reply. */
  emit(event: AgentEvent): void
}

export type Workplace = Pick<SessionSpec, 'cwd' | 'group' | 'groupRoot' | 'protectedPaths' | 'env'>

/** A worktree as a task left it, already synced to disk. `write` commits together with the task's terminal state. */
export interface Checkpoint {
  commit: string
  /** The files that this task changed. */
  paths: string[]
  write: ChatWrite
}

/** What a turn needs of its host's worktrees. */
export interface TurnWorktrees {
  /**
   * The folder that a task works in. A writing task gets the chat's worktree: made, rebuilt, set up or synced as
   * needed, and costing a warm turn no more than a few file reads. A read-only task with a snapshot gets its group's
   * copy of that. One without reads the chat's worktree if the chat has begun one, and else the live checkout.
   */
  prepare(active: ActiveTask): Promise<Workplace>
  /** Where a writing task will work, if `prepare` has to build that first. The folders around it are there. */
  plannedWorkplace(claimed: ClaimedTask): Workplace | null
  /** After every writing task, even one found running at start. Null when the chat has no worktree. */
  checkpoint(claimed: ClaimedTask): Promise<Checkpoint | null>
  /** Runs a user's `!command` under the guard, streaming it as one tool call. Throws `command_failed` unless it exits 0. */
  runCommand(active: ActiveTask, workplace: Workplace, command: string): Promise<void>
  /** After a read-only task. Throws `read_only_violated` if it read a snapshot whose copy has changed. */
  checkUnchanged(claimed: ClaimedTask): Promise<void>
}

/** What chats and projects need of the front's. */
export interface Worktrees extends TurnWorktrees {
  readonly setAside: SetAside
  /** At start, before any task runs: settles journalled applies, sets unknown work aside, and starts the reaper. */
  recover(): Promise<void>
  /** Throws `unknown_ref` unless a chat can start from `base`. */
  checkBase(project: ProjectRow, base: string): Promise<void>
  /** Checkpoints hand edits and counts the staged files. The caller holds the chat's slot. */
  countUnapplied(chatId: string): Promise<number>
  /** Runs the clean-up command and removes the worktree, keeping its work. The caller holds the chat's slot. */
  release(chatId: string): Promise<void>
  /** Runs the clean-up command and removes the worktree, keeping nothing. The caller holds the chat's slot. */
  discard(chatId: string): Promise<void>
  /** Before their rows go, so that a crash does not leave their files to be taken for work to recover. */
  markDeleted(projectId: string, chatIds: string[]): Promise<void>
  /** Removes these chats' or runs' files from the disk and the store. A failure is logged, and the reaper tries again. */
  forgetChat(projectId: string, ...chatIds: string[]): Promise<void>
  /** Puts all that a worktree holds into the store, for a backup. */
  preserve(chatId: string): Promise<void>
  /** Removes the store and folders of a project whose row was deleted. */
  forgetProject(projectId: string): Promise<void>
  /** The paths in a chat's files, or in the checkout without a chat; ignored files are left out. */
  listFiles(project: ProjectRow, chatId?: string): Promise<string[]>
  diskUsage(project: ProjectRow): Promise<{ store_bytes: number; worktree_bytes: number; worktrees: number }>
  stop(): Promise<void>
}

/** What a snapshot holds. `revision` is a branch, which is read from its merge base, or a range such as `a..b`. */
export type SnapshotSource =
  | { kind: 'checkout' }
  | { kind: 'chat'; chatId: string }
  | { kind: 'revision'; revision: string }
  /** The checkout's own branch, from its merge base with the default branch or its upstream. */
  | { kind: 'current_branch' }

/** Commits that are in the store already. */
export interface StageSource {
  kind: 'stage'
  stage: Pick<Stage, 'baseline' | 'checkpoint' | 'origin'>
}

export interface Snapshot {
  commit: string
  /** What its changes are measured from: the checkout's HEAD, the chat's baseline, or the merge base. */
  base: string
  /** The commit of the user's that it rests on, and that commit's branch. */
  head: string | null
  branch: string | null
  changedFiles: number
}

/** Fixed views of a project for flow runs. A group is a run's id, and is the `task_group` of its tasks. */
export interface Snapshots {
  /** Keeps the commits in the store for as long as a run or task of the group exists; a later call for the group replaces them. */
  take(project: ProjectRow, group: string, source: SnapshotSource | StageSource): Promise<Snapshot>
  listFiles(projectId: string, commit: string): Promise<string[]>
  /** Null unless `path` is a file in the commit. */
  readFile(projectId: string, commit: string, path: string): Promise<Buffer | null>
  patch(projectId: string, from: string, to: string): Promise<string>
  /** Removes the group's copy; a later task makes it again. */
  release(projectId: string, group: string): Promise<void>
}
