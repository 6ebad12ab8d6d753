import type { Logger } from '@tenuto/contracts'
import type { ChatWrite } from '../store/chat-log.ts'
import type { ClaimedTask } from '../workspace/worktrees.ts'

/** A turn whose agent session is ready, just before its prompt. */
export interface PromptingTurn extends ClaimedTask {
  /** The user's message. */
  text: string
  nativeId: string
  /** The session has taken no turn yet, so it has been told nothing. */
  isNewSession: boolean
  /** The agent has no session to remember it, so the preamble is stored with the task and sent with every request. */
  storesPreamble: boolean
  signal: AbortSignal
}

export interface Addition {
  /** May be empty, when there is only something to record. */
  text: string
  /** Commits with the turn's end, so that it costs the first chunk nothing. `delivered`: the agent took the turn. */
  record?(delivered: boolean): ChatWrite
}

/** It is on a warm turn's path, so it bounds its own time. */
export type PreambleSource = (turn: PromptingTurn) => Promise<Addition | null>

/** What Tenuto puts ahead of the hand-off and the user's text. */
export class Preamble {
  readonly #sources: PreambleSource[] = []

  constructor(private readonly logger: Logger) {}

  /** Additions keep the order in which their sources were added. */
  add(source: PreambleSource): void {
    this.#sources.push(source)
  }

  /** Asks all sources at once. One that fails is logged and left out. */
  async gather(turn: PromptingTurn): Promise<Addition[]> {
    const skip = (err: unknown): null => {
      this.logger.warn({ err, task: turn.task.id }, 'a part of the prompt was left out')
      return null
    }
    const additions = await Promise.all(this.#sources.map((source) => source(turn).catch(skip)))
    return additions.filter((addition) => addition !== null)
  }
}
