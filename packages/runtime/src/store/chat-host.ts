import type { NamedUser, TaskKind, TenutoError } from '@tenuto/contracts'
import type { ChatWrite } from './chat-log.ts'
import type { ChatRow } from './chat-row.ts'

export interface TaskToStart {
  id: string
  chat_id: string
  kind: TaskKind
  agent: string
  model: string | null
  /** Its chat's worker; null at the front. */
  holder: string | null
}

export interface UserAnswer {
  option_id: string
  scope: 'chat' | 'project'
  answers?: string[][]
  actor?: NamedUser | undefined
}

export interface SlotOptions {
  /** The work is a set-up, which may take long. It must end when its signal aborts. */
  runsCommand?: boolean
  /** If such work has the slot: end it, or throw this. By default it is waited for. */
  ifCommandRuns?: 'end' | TenutoError
}

/** Everything that needs a chat's live worktree or agents. */
export interface ChatHost {
  /** Commits `queueing`, the write that stores the task, and sees to it that the task starts in its turn. */
  enqueue(task: TaskToStart, queueing: ChatWrite): Promise<ChatRow>
  /** Stops a running task or withdraws a queued one. It does nothing to one that has ended. */
  cancel(taskId: string): Promise<void>
  /** Ends the set-ups that have the chat's slot or wait for it. Gives whether there was one. */
  endCommand(chatId: string): boolean
  answer(requestId: string, answer: UserAnswer): Promise<void>
  /** Runs `work` in the chat's in-flight slot, after any other such work. Throws `turn_running` during a turn. */
  exclusive<Result>(
    chatId: string,
    work: (signal: AbortSignal) => Promise<Result>,
    options?: SlotOptions,
  ): Promise<Result>
}
