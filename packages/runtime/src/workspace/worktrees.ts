import type { AgentEvent, SessionSpec } from '@tenuto/agents'
import type { ChatWrite } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { ProjectRow } from '../store/project-row.ts'
import type { TaskRow } from '../store/task-row.ts'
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

export type Workplace = Pick<SessionSpec, 'cwd' | 'folder' | 'group' | 'groupRoot' | 'protectedPaths' | 'env'>

export interface PlannedWorkplace extends Workplace {
  /** It is a spare, which only has to be brought up to date. */
  isThere?: boolean
}

/** A worktree as a task left it, already synced to disk. `write` commits together with the task's terminal state. */
export interface Checkpoint {
  commit: string
  /** The files that this task changed. */
  paths: string[]
  write: ChatWrite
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
