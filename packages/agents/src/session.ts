import type {
  Access,
  AgentInfo,
  AgentOffer,
  McpServerConfig,
  NativeSession,
  Notice,
  PermissionAsk,
  PlanEntry,
  SessionOrigin,
  SignIn,
  ToolCall,
  ToolUpdate,
  Usage,
} from '@tenuto/contracts'
import type { AgentProfile } from './agent-file.ts'
import type { LateOutput } from './late-output.ts'
import type { History } from './native/history.ts'
import type { PastMessage } from './stored-sessions.ts'

/** What an agent does in a turn. Strings are well formed, hold no NUL, and are cut to a bounded size. */
export type AgentEvent =
  | { type: 'delta'; text: string }
  | { type: 'reasoning_delta'; text: string }
  | ({ type: 'tool_call' } & ToolCall)
  | ({ type: 'tool_update' } & ToolUpdate)
  | { type: 'plan'; entries: PlanEntry[] }
  /** The turn's totals so far. */
  | ({ type: 'usage' } & Usage)
  | ({ type: 'notice' } & Notice)

/** Where and under which rules an agent works for a chat. A warm session whose spec has changed is restarted. */
export interface SessionSpec {
  chatId: string
  agent: string
  /** Where to look for the agent's definition file, besides the home. */
  projectId?: string
  /** In a confined project: the user whose home folder holds an outside agent's login and sessions. */
  user?: string
  /** The top of the worktree. */
  cwd: string
  /** Where in it the agent starts: a relative path through no link. By default, the top. */
  folder?: string
  access: Access
  /** Sessions of one group and access may share a process: a project's chats, or a run's steps. */
  group: string
  /** Folders that the agent may read and must not write: the checkout, its git folder and the store. */
  protectedPaths: string[]
  /** The folder that holds `cwd` and the `cwd` of every other session in the group. */
  groupRoot: string
  /** The project's own variables. */
  env: Record<string, string>
  /** The project's checkout, and the digests of what the user trusted in it. Without it, nothing is trusted. */
  trust?: { checkout: string; digests: string[] }
  mcpServers: Record<string, McpServerConfig>
  /** Folders of skills, after the repo's and the home's. They are within `protectedPaths`. */
  skillFolders?: string[]
  /** The native session to reattach to, if one is stored. */
  nativeId: string | null
  /** It gets no prompt, and starts only to show whether the agent can work. */
  isProbe?: boolean
}

export interface PromptAttachment {
  name: string
  mediaType: string
  data: Uint8Array
}

export interface PermissionAnswer {
  /** Null when the turn was stopped. */
  optionId: string | null
  answers?: string[][]
}

export interface ToolRequest extends Pick<ToolCall, 'kind' | 'title' | 'input'> {
  id: string
  name: string
}

export interface ToolHooks {
  /** Gives the input to run the call with. A rejection becomes the call's result, and the tool does not run. */
  before(call: ToolRequest): Promise<unknown>
  /** Gives what the agent reads. A rejection is read in its place. */
  after(call: ToolRequest, result: { isFailure: boolean; output: string }): Promise<string>
  /** `after` may change the output, so none is shown while the call runs. */
  holdsOutput: boolean
}

/** Bounds on one turn, within those of the agent's own definition. */
export interface TurnLimits {
  /** Lists of tools, as `parseToolList` gives them. A tool must be in each. */
  tools: string[][]
  /** How many rounds of tool calls it may make. */
  steps: number | null
}

/** Whether another message waits for the turn's next step. That can be taken back. */
export interface Steering {
  readonly isWanted: boolean
  /** Gives what stops the calls. */
  onWanted(listener: () => void): () => void
}

export interface Prompt {
  /** Instructions for this turn alone. */
  system?: string | null
  steering?: Steering
  /** What Tenuto adds ahead of the user's text. */
  preamble: string | null
  text: string
  attachments: PromptAttachment[]
  model: string | null
  mode: string | null
  limits?: TurnLimits
  /** For a lease that `readsHistory`. It holds the preamble, the text and the attachments too. */
  history?: History
  /** Stops the turn. An agent that ignores it is ended, with its descendants, within a few seconds. */
  signal: AbortSignal
  /** Never called after the prompt has settled. */
  emit(event: AgentEvent): void
  /** Resolves once the listener has caught up. A backend that can pause its agent's output waits for it. */
  room?(): Promise<void>
  /** The time that this takes is not silence. */
  ask(request: PermissionAsk): Promise<PermissionAnswer>
  /** An image or another file that the agent sent. */
  keep?(file: PromptAttachment): void
  /** The agent goes on after this turn has ended. Without it, what it then sends is dropped. */
  onLate?(output: LateOutput): void
  /** Only the built-in agent calls them. */
  toolHooks?: ToolHooks
}

export interface PromptResult {
  /** `steered` means that it was ended between two steps. */
  state: 'completed' | 'cancelled' | 'steered'
  /** The model that answered, if known. */
  model: string | null
}

/** A session held for one turn. It is not evicted until it is released. */
export interface Lease {
  origin: SessionOrigin
  nativeId: string
  /** The built-in agent keeps no session: it is given the chat's history in place of a hand-off. */
  readsHistory: boolean
  profile: AgentProfile | null
  offer(): AgentOffer
  /** Whether the text is one of the agent's own slash commands, which it sees only in a prompt with no preamble. */
  isCommand(text: string): Promise<boolean>
  /** Rejects with a `TenutoError`; after `agent_crashed` or `agent_timeout` the next lease rebuilds the session. */
  prompt(prompt: Prompt): Promise<PromptResult>
  release(): void
  /** In place of `release`: ends the session. */
  discard(): Promise<void>
}

/** What is added to the way that an agent is started. */
export interface StartPatch {
  env: Record<string, string>
  args: string[]
}

export interface LeaseObserver {
  /** Awaited if there is no warm session to use. It can refuse the start, or add to it. */
  beforeStart?(): Promise<StartPatch>
}

/** One warm session for each (chat, agent). It is a cache: it knows no database. */
export interface AgentPool {
  /** Every known agent, from what can be learned without starting a session. */
  list(projectId?: string): Promise<AgentInfo[]>
  /** One agent with its models, which may start it briefly. */
  describe(agent: string, projectId?: string): Promise<AgentInfo>
  /**
   * The agent to use for `agent`, or for the default when it is undefined. It is quick enough for every message, and
   * throws `unknown_agent`, `agent_unavailable`, `unknown_model`, `unknown_mode` or `read_only_unavailable`.
   */
  choose(choice: {
    agent?: string
    model?: string
    mode?: string
    access: Access
    projectId?: string
  }): Promise<AgentInfo>
  /** Throws the reason why one of these could not do a read-only task, such as `agent_auth_required`. It may start them. */
  requireReady(
    uses: { agent: string; model: string | null }[],
    place: Pick<SessionSpec, 'projectId' | 'env'>,
  ): Promise<void>
  /** Resolves when the sign-in is over, or waits for the user. */
  signIn(agent: string, methodId: string, projectId?: string): Promise<SignIn>
  acquire(spec: SessionSpec, signal: AbortSignal, observer?: LeaseObserver): Promise<Lease>
  /**
   * Starts a session that the next `acquire` takes as if it had started it, unless the chat has one with this agent.
   * It does not wait for the start. Until it is taken, no listener hears of it.
   */
  warm(spec: SessionSpec): Promise<void>
  /** Holds the idle sessions to `pool.idle_ttl` and `pool.max_warm` as they now are. */
  applyLimits(): void
  /** Its entry under `[limits]`. Null if it has none, or is unknown. */
  limitOf(agent: string, projectId: string): Promise<string | null>
  /**
   * Starts, while a worktree is being made, a process that does not need it yet. Gives what lets that process go if no
   * session has taken it. An ACP agent reads its folder as it starts, so for one this does nothing.
   */
  startAhead(spec: SessionSpec): Promise<() => Promise<void>>
  /** The sessions that the agent's own program has of the checkout `spec.cwd`. It starts the agent briefly. */
  listNativeSessions(spec: SessionSpec): Promise<NativeSession[]>
  /** One of those, which stays as it is. */
  readNativeSession(spec: SessionSpec, id: string): Promise<{ title: string; messages: PastMessage[] }>
  isWarm(chatId: string, agent: string): boolean
  /** Ends a chat's warm sessions; their native sessions can be resumed later. */
  close(chatId: string): Promise<void>
  /** Ends every process. */
  dispose(): Promise<void>
}
