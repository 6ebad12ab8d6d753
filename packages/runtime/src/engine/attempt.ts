import { type AgentEvent, isSessionFault, type LateListener } from '@tenuto/agents'
import { messageOf } from '@tenuto/contracts'

/** An error's message holds no more of what the agent said. */
const LONGEST_CAUSE = 2000

/** What one session has done with a turn's message, which says whether another may be given it. */
export class Attempt {
  #hasActed = false
  #isSessionSound = false
  #said = ''

  ruleOutSession(): void {
    this.#isSessionSound = true
  }

  /** `listener`, watched. `onTaken` hears of each sign that the agent took the prompt. */
  watch(listener: LateListener, onTaken: () => void): LateListener {
    const act = (): void => {
      this.#hasActed = true
      onTaken()
    }
    const observe = (event: AgentEvent): void => {
      if (event.type === 'notice' && event.code === 'provider_retry') this.ruleOutSession()
      if (event.type === 'notice' || event.type === 'usage') return
      if (event.type === 'delta' && this.#said.length < LONGEST_CAUSE) this.#said += event.text
      else this.#hasActed = true
      onTaken()
    }
    return {
      signal: listener.signal,
      emit: (event) => {
        observe(event)
        listener.emit(event)
      },
      keep: (file) => {
        act()
        listener.keep?.(file)
      },
      ask: (request) => {
        act()
        return listener.ask(request)
      },
    }
  }

  /** Some agents say the cause of a failure as their reply, which is no work. */
  didNothing(error: unknown): boolean {
    return !this.#hasActed && messageOf(error).endsWith(this.#said.trim())
  }

  blamesSession(error: unknown): boolean {
    return !this.#isSessionSound && isSessionFault(error) && this.didNothing(error)
  }
}
