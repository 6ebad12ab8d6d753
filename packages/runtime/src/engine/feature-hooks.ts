import type { Sql } from '@tenuto/db'
import type { Statement } from '../base/ensure.ts'
import type { ChatWrite } from '../store/chat-log.ts'
import type { Turn } from './agent-turn.ts'
import type { Claim } from './claim.ts'
import type { TurnEnd } from './turn-end.ts'

/** How the engine treats a kind of task that a feature adds. */
export interface TaskKindRules {
  /** The most of `turns.max_parallel` that such tasks take, from 0 to 1. They also start after all others. */
  share?: number
  /** Though its chat is hidden, its requests go to the user, and the permissions of the chat's owner bound it. */
  asksOwner?: boolean
}

export type TaskKinds = Record<string, TaskKindRules>

/** A feature's part in every task, on whichever host runs it. */
export interface TurnHooks {
  /** Expressions over `tasks`, by name. They are read with the claim, at no further round trip, into `turn.read`. */
  readAtClaim?: Record<string, (sql: Sql) => Statement>
  /** Before the worktree and the agent. A throw fails the task, and `answered` completes it with no agent asked. */
  beforeTurn?(turn: Turn): Promise<'answered' | undefined>
  /** Commits with the task's end, after the task's row is updated. It is also asked of a task that a crash cut off. */
  atEnd?(claim: Claim, end: TurnEnd): ChatWrite
}
