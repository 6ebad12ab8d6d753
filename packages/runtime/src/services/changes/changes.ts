import type { Chat, CheckoutStatus, RouteInput, RouteOutput, Routes } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Tasks } from '../../engine/tasks.ts'
import type { ChatLog } from '../../store/chat-log.ts'
import type { Hooks } from '../../store/hooks.ts'
import type { Checkouts } from '../../workspace/checkouts.ts'
import type { Stages } from '../../workspace/stages.ts'
import { Applies } from './applies.ts'
import { saveAsBranch } from './branches.ts'
import { readCheckoutStatus } from './checkout-status.ts'
import { Comments } from './comments.ts'
import { Diffs } from './diffs.ts'
import { Discards } from './discards.ts'
import { type ForkOptions, forkChat } from './fork.ts'
import { rewind } from './rewind.ts'
import type { Sync } from './sync.ts'

interface Dependencies {
  sql: Sql
  log: ChatLog
  tasks: Tasks
  stages: Stages
  checkouts: Checkouts
  sync: Sync
  hooks: Hooks
}

/** Everything that a user does with a chat's changes. */
export interface Changes {
  diffs: Diffs
  applies: Applies
  discards: Discards
  comments: Comments
  sync: Sync
  checkoutStatus(chatId: string): Promise<CheckoutStatus>
  rewind(request: RouteInput<Routes['rewindChat']>): Promise<RouteOutput<Routes['rewindChat']>>
  fork(chatId: string, options?: ForkOptions): Promise<Chat>
  saveBranch(request: RouteInput<Routes['saveBranch']>): Promise<RouteOutput<Routes['saveBranch']>>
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
    rewind: (request) => rewind(deps, request.id, request),
    fork: (chatId, options) => forkChat(deps, chatId, options),
    saveBranch: (request) => saveAsBranch(deps, request),
  }
}
