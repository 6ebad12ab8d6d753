import type * as acp from '@agentclientprotocol/sdk'

/**
 * Free text for a question, in an editor that has no forms. It takes text only between prompts, so the open prompt is
 * ended while the turn goes on waiting. The next prompt is the answer, and stays open for the rest of the turn.
 */
export class TypedAnswers {
  #take: ((text: string) => void) | null = null
  #endPrompt: (() => void) | null = null
  #turn: Promise<acp.StopReason> | null = null

  /** `onFailure` is told of a turn that fails while no prompt is open. */
  constructor(private readonly onFailure: (error: unknown) => void) {}

  get isWaiting(): boolean {
    return this.#take !== null
  }

  /** The text of the next prompt, or null if the question is settled first. */
  next(settled: AbortSignal): Promise<string | null> {
    if (settled.aborted) return Promise.resolve(null)
    return new Promise((resolve) => {
      const take = (text: string | null): void => {
        if (this.#take === take) this.#take = null
        resolve(text)
      }
      this.#take = take
      settled.addEventListener('abort', () => take(null))
      this.#endPrompt?.()
    })
  }

  /** Takes a prompt as the answer that is waited for. */
  answer(text: string): Promise<acp.StopReason> {
    this.#take?.(text)
    return this.#turn ? this.hold(this.#turn) : Promise.resolve('end_turn')
  }

  /** Keeps a prompt open until its turn ends, or needs a typed answer. */
  hold(turn: Promise<acp.StopReason>): Promise<acp.StopReason> {
    // A command that is given while an answer is waited for leaves that turn as it is.
    if (this.isWaiting) return turn
    this.#turn = turn
    return new Promise((resolve, reject) => {
      const endPrompt = (): void => {
        this.#endPrompt = null
        resolve('end_turn')
      }
      this.#endPrompt = endPrompt
      turn
        .then(resolve, (error) => {
          if (this.#endPrompt === null && this.#turn === turn) this.onFailure(error)
          reject(error)
        })
        .finally(() => {
          if (this.#turn === turn) this.#turn = null
        })
    })
  }
}
