import type { TerminalState } from '@tenuto/contracts'

/** Told of a task's end after it has committed. It may be told twice or, across a crash, not at all. */
export type TerminalListener = (taskId: string, state: TerminalState) => void | Promise<void>

export interface UserAnswer {
  option_id: string
  scope: 'chat' | 'project'
  answers?: string[][]
}

/** Everything that needs a chat's live worktree or agents. */
export interface ChatHost {
  /** There may be a task to start. */
  wake(): void
  /** Stops a running task or withdraws a queued one. It does nothing to one that has ended. */
  cancel(taskId: string): Promise<void>
  answer(requestId: string, answer: UserAnswer): Promise<void>
  /** Runs `work` in the chat's in-flight slot, after any other such work. Throws `turn_running` during a turn. */
  exclusive<Result>(chatId: string, work: () => Promise<Result>): Promise<Result>
  /** Returns the function that removes the listener. */
  onTaskTerminal(listener: TerminalListener): () => void
}
