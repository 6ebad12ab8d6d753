import { type AgentInfo, type Config, derived, hasCode, messageOf } from '@tenuto/contracts'
import type { AgentDefinition } from '../definitions.ts'
import { baseOf, loginStamp } from '../logins.ts'

type Status = Pick<AgentInfo, 'status' | 'reason'>

/** A turn that failed for want of a login, although its session had started. */
interface Refusal {
  error: Error
  model: string | null
  login: string
  at: number
}

interface Findings {
  start?: Status & { at: number }
  refusal?: Refusal
}

/** After this, a start says nothing of the next, and a refusal holds no flow back. */
const RECENT_MS = 5 * 60_000

/** What starts and turns have shown of each agent. One that a file defines shares the findings of its base. */
export class Health {
  readonly #findings: () => Map<string, Findings>

  constructor(config: Config) {
    this.#findings = derived(
      () => [config.agents, config.providers],
      () => new Map(),
    )
  }

  statusOf(agent: AgentDefinition): Status {
    const { status = 'untried', reason = null } = this.#of(agent).start ?? {}
    const refusal = status === 'failing' ? null : this.#refusal(agent)
    return refusal ? { status: 'signed_out', reason: refusal.error.message } : { status, reason }
  }

  startedRecently(agent: AgentDefinition): boolean {
    const { start } = this.#of(agent)
    return start?.status === 'ready' && Date.now() - start.at < RECENT_MS
  }

  /** A provider's refusal may concern only one of the agent's models. */
  recentRefusal(agent: AgentDefinition, model: string | null): Error | null {
    const refusal = this.#refusal(agent)
    return refusal?.model === model && Date.now() - refusal.at < RECENT_MS ? refusal.error : null
  }

  noteStart(agent: AgentDefinition): void {
    this.#of(agent).start = { status: 'ready', reason: null, at: Date.now() }
  }

  /** An error that is not the agent's, such as an untrusted repo, changes nothing. */
  noteFailedStart(agent: AgentDefinition, error: unknown): void {
    const isSignedOut = hasCode(error, 'agent_auth_required')
    if (!isSignedOut && !hasCode(error, 'agent_crashed', 'agent_timeout', 'agent_error', 'agent_unavailable')) return
    const findings = this.#of(agent)
    findings.start = { status: isSignedOut ? 'signed_out' : 'failing', reason: messageOf(error), at: Date.now() }
    // From here on a start can tell whether the user has signed in.
    if (isSignedOut) findings.refusal = undefined
  }

  /** A start cannot show that a key is good, so a refusal stands until a turn completes or the login changes. */
  async watchTurn<Result extends { state: string }>(
    agent: AgentDefinition,
    model: string | null,
    turn: Promise<Result>,
  ): Promise<Result> {
    try {
      const result = await turn
      if (result.state === 'completed') {
        this.forget(agent)
        this.noteStart(agent)
      }
      return result
    } catch (error) {
      if (hasCode(error, 'agent_auth_required'))
        this.#of(agent).refusal = { error, model, login: loginStamp(agent.state), at: Date.now() }
      throw error
    }
  }

  forget(agent: AgentDefinition): void {
    this.#findings().delete(baseOf(agent))
  }

  #refusal(agent: AgentDefinition): Refusal | null {
    const { refusal } = this.#of(agent)
    return refusal && refusal.login === loginStamp(agent.state) ? refusal : null
  }

  #of(agent: AgentDefinition): Findings {
    const findings = this.#findings().get(baseOf(agent)) ?? {}
    this.#findings().set(baseOf(agent), findings)
    return findings
  }
}
