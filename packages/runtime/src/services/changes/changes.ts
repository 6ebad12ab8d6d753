import type { Chat, CheckoutStatus, ConflictFile, RouteInput, RouteOutput, Routes, TrialMerge } from '@tenuto/contracts'
import type { Tasks } from '../../engine/tasks.ts'
import type { Access } from '../../store/access.ts'
import type { Hooks } from '../../store/hooks.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { Applies } from './applies.ts'
import { readCheckoutStatus } from './checkout-status.ts'
import { Comments } from './comments.ts'
import { chooseSide, editConflict, readConflict } from './conflicts.ts'
import { Diffs } from './diffs.ts'
import { Discards } from './discards.ts'
import { type ForkOptions, forkChat } from './fork.ts'
import { rewind } from './rewind.ts'
import type { Sync } from './sync.ts'
import { readTrialMerge } from './trial-merge.ts'

interface Dependencies extends Pick<Workspace, 'sql' | 'log' | 'stages' | 'checkouts'> {
  hooks: Hooks
  access: Access
  tasks: Tasks
  sync: Sync
}

/** Everything that a user does with a chat's changes. */
export interface Changes {
  diffs: Diffs
  applies: Applies
  discards: Discards
  comments: Comments
  sync: Sync
  checkoutStatus(chatId: string): Promise<CheckoutStatus>
  trialMerge(chatId: string, revision?: string): Promise<TrialMerge>
  readConflict(request: RouteInput<Routes['getConflict']>): Promise<ConflictFile>
  editConflict(request: RouteInput<Routes['editConflict']>): Promise<RouteOutput<Routes['editConflict']>>
  rewind(request: RouteInput<Routes['rewindChat']>): Promise<RouteOutput<Routes['rewindChat']>>
  fork(chatId: string, options?: ForkOptions): Promise<Chat>
  chooseSide(request: RouteInput<Routes['chooseSide']>): Promise<RouteOutput<Routes['chooseSide']>>
}

export function createChanges(deps: Dependencies): Changes {
  const diffs = new Diffs(deps)
  return {
    diffs,
    applies: new Applies(deps),
    discards: new Discards(deps),
    comments: new Comments({ ...deps, diffs }),
    sync: deps.sync,
    checkoutStatus: (chatId) => readCheckoutStatus(deps, chatId),
    trialMerge: (chatId, revision) => readTrialMerge(deps, chatId, revision),
    readConflict: (request) => readConflict(deps.stages, request),
    editConflict: (request) => editConflict(deps.stages, request),
    rewind: (request) => rewind(deps, request.id, request),
    fork: (chatId, options) => forkChat(deps, chatId, options),
    chooseSide: (request) => chooseSide(deps.stages, request),
  }
}
