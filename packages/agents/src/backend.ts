import type { AgentInfo, AgentOffer, PermissionOption, Question, SessionOrigin, TenutoError } from '@tenuto/contracts'
import { hasCode } from '@tenuto/contracts'
import type { Conditions } from './conditions.ts'
import type { AgentDefinition } from './definitions.ts'
import type { Prompt, PromptResult, SessionSpec } from './session.ts'
import type { SessionStore } from './stored-sessions.ts'

/** A prompt as a backend sees it. The pool cleans what it emits, times its silence and drops what comes late. */
export interface Turn extends Prompt {
  /** A sign of life that is no event, such as a sub-agent's work. */
  progress(): void
  /** The agent has said that it will wait this long, which is then not silence. */
  expectPause?(ms: number): void
  /** A step and all of its tool calls are over, and another would follow. If the turn is to end here, `signal` aborts. */
  stepEnded?(): void
  /** Aborts `signal`, and fails the turn with this error once the agent has stopped. */
  fail?(error: TenutoError): void
}

export interface SessionRequest {
  agent: AgentDefinition
  spec: SessionSpec
  conditions: Conditions
  /** The repo's instructions and skills, for an agent that drops them together with the repo's settings. */
  guide(): Promise<string>
  /** Gives up the start. The backend ends what it began, and rejects. */
  signal: AbortSignal
  /** The session died without being closed. */
  onLost(error: TenutoError): void
}

export type StoreRequest = Pick<SessionRequest, 'agent' | 'spec' | 'conditions' | 'signal'>

export interface BackendSession {
  nativeId: string
  origin: Exclude<SessionOrigin, 'warm'>
  version: string | null
  /** It calls `stepEnded`. Otherwise the ends of steps are told from its tool calls. */
  readonly reportsSteps?: boolean
  offer(): AgentOffer
  /** Whether `name` is one of the agent's own slash commands. It may wait briefly for the agent to list them. */
  hasCommand(name: string): Promise<boolean>
  /** Settles only once the agent is ready for another prompt. On `turn.signal` it asks the agent to stop. */
  prompt(turn: Turn): Promise<PromptResult>
  /** Has the agent load what it would otherwise load at its first prompt. It calls no model. */
  preload?(): Promise<void>
  /** Ends whatever the session still runs, by force if need be. */
  close(): Promise<void>
}

/** A way to sign in. With `terminal`, the user runs the agent's program with these arguments and variables. */
export interface Login {
  id: string
  name: string
  description?: string
  /** What the agent must be started with to take this way. */
  startArgs?: string[]
  terminal: { args: string[]; env: Record<string, string> } | null
}

/** One kind of agent. Each watches the health of its own processes, and reports through `onLost`. */
export interface AgentBackend {
  /** Reattaches to `spec.nativeId` if the agent can, and else makes a new session. */
  ensureSession(request: SessionRequest): Promise<BackendSession>
  /** For a backend whose process can start before the session's folder has its files. Gives what lets that process go. */
  startAhead?(request: Pick<SessionRequest, 'agent' | 'spec' | 'conditions'>): () => Promise<void>
  /** For an agent with a program of its own: lends that program's sessions, for as long as `use` takes. */
  withStore?<Result>(request: StoreRequest, use: (store: SessionStore) => Promise<Result>): Promise<Result>
  /** What it knows of an agent better than the pool does. */
  describe?(agent: AgentDefinition): Partial<AgentInfo>
  /** The ways to sign in that the agent has named. */
  logins?(agent: AgentDefinition): Login[]
  /** For a backend that takes more models than it lists. Throws `unknown_model`. */
  checkModel?(model: string): void
  dispose(): Promise<void>
}

/** For a turn that ended before the agent was done, by the notice's code. */
export const STOP_NOTICES = {
  max_tokens: 'The reply was cut short at the model’s output limit. Ask the agent to continue.',
  max_turn_requests: 'The agent reached its limit of model calls for one turn. Ask it to continue.',
  refusal: 'The model refused to go on with this request.',
}

export const OVERSIZED_NOTICE = {
  type: 'notice',
  level: 'warning',
  code: 'output_cut',
  text: 'The agent sent a message too large to show, and it was left out.',
} as const

/** The `details` of an error that is known to be the provider's, such as a rate limit, an outage or a spent quota. */
export const FROM_PROVIDER = { from_provider: true }

/** Whether a new session might succeed where one failed with this error. */
export function isSessionFault(error: unknown): error is TenutoError {
  return hasCode(error, 'agent_error', 'agent_crashed', 'agent_timeout') && !error.details.from_provider
}

const OPTIONS: PermissionOption[] = [
  { id: 'answer', kind: 'allow_once', name: 'Answer' },
  { id: 'skip', kind: 'reject_once', name: 'Skip' },
]

/** One list of answers for each question, or why there are none. */
export async function askQuestions(
  turn: Turn,
  title: string,
  questions: Question[],
): Promise<string[][] | 'skipped' | 'stopped'> {
  const { optionId, answers = [] } = await turn.ask({ kind: 'other', title, questions, options: OPTIONS })
  if (optionId === null) return 'stopped'
  return optionId === 'answer' ? questions.map((_, index) => answers[index] ?? []) : 'skipped'
}
