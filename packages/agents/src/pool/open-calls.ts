import type { AgentEvent } from '../session.ts'

/** Knows whether an agent that does not report its steps is between two, by its tool calls and requests. */
export class OpenCalls {
  readonly #announced = new Set<string>()
  /** Some agents ask for a call that they announce only when it is over, and some not by the same id. */
  #hasUnannounced = false

  get isEmpty(): boolean {
    return this.#announced.size === 0 && !this.#hasUnannounced
  }

  answered(callId: string | undefined): void {
    if (callId === undefined || !this.#announced.has(callId)) this.#hasUnannounced = true
  }

  /** Gives whether the event shows that a call is over. */
  observe(event: AgentEvent): boolean {
    const hadUnannounced = this.#hasUnannounced
    if (event.type === 'delta' || event.type === 'reasoning_delta') {
      this.#hasUnannounced = false
      return hadUnannounced
    }
    if (event.type !== 'tool_call' && event.type !== 'tool_update') return false
    const isOver = event.status === 'completed' || event.status === 'failed'
    if (isOver) this.#announced.delete(event.tool_call_id)
    else this.#announced.add(event.tool_call_id)
    if (isOver) this.#hasUnannounced = false
    return isOver
  }
}
