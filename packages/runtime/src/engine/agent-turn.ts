import {
  expandServers,
  type Lease,
  type PromptResult,
  repoServers,
  type SessionSpec,
  type Steering,
  type TurnLimits,
} from '@tenuto/agents'
import type { HookScope, Notice, SessionOrigin } from '@tenuto/contracts'
import type { Core } from '../store/core.ts'
import { scopeOf } from '../store/hooks.ts'
import { trustedDigests } from '../store/project-settings.ts'
import type { PlannedWorkplace, Workplace } from '../workspace/worktrees.ts'
import { restoreSession, type StoredSession, saveSession } from './agent-sessions.ts'
import type { AgentTools } from './agent-tools.ts'
import { assemblePrompt } from './assemble-prompt.ts'
import { Attempt } from './attempt.ts'
import type { BackgroundTasks } from './background.ts'
import type { Claim } from './claim.ts'
import { serversOfBundles, withBundles } from './context/bundles.ts'
import { asksToCompact, compactSession, ownCompaction } from './context/compact-session.ts'
import { deliver, listenerOf } from './deliver.ts'
import type { Permissions } from './permissions/permissions.ts'
import type { Addition, Preamble } from './preamble.ts'
import { TurnHookEvents } from './turn-hook-events.ts'
import type { TurnStream } from './turn-stream.ts'

export interface AgentTurnDependencies
  extends Pick<Core, 'sql' | 'log' | 'config' | 'logger' | 'pool' | 'hooks' | 'settings' | 'withRetry'> {
  background: BackgroundTasks
  permissions: Permissions
  preamble: Preamble
  tools: AgentTools
}

/** A claimed task while it runs. The last four fields are filled in as they become known. */
export interface Turn extends Claim {
  stream: TurnStream
  signal: AbortSignal
  steering: Steering
  /** It is in plan mode, and nobody has approved a plan yet. */
  isPlanning: boolean
  /** Aborts `signal`, so that the task fails with this error. */
  fail(error: unknown): void
  /** Run once the agent is done, before the task's end commits. */
  cleanUps: (() => unknown)[]
  /** A turn hook may set them. */
  limits?: TurnLimits
  model: string | null
  origin: SessionOrigin | null
  additions: Addition[]
  /** The agent has shown that it took a prompt which held all that it was due. If not, it is told again next time. */
  delivered: boolean
}

/** What settles an agent's session for a turn, which need not have been sent yet. */
export interface PlannedTurn extends Pick<Claim, 'chat' | 'project'> {
  task: Pick<Claim['task'], 'chat_id' | 'agent' | 'access' | 'task_group' | 'actor'>
  session: Pick<StoredSession, 'native_id' | 'cwd' | 'access'> | null
}

type SpecDependencies = Pick<AgentTurnDependencies, 'config' | 'settings' | 'pool' | 'tools' | 'hooks'>

/** The MCP servers of the repo, the user and bundles, with the variables of the host that runs the turn. */
function serversOf(
  { config, settings }: SpecDependencies,
  { task, project }: PlannedTurn,
  workplace: Workplace,
): ReturnType<typeof repoServers> {
  if (task.access !== 'write') return { servers: {}, notices: [] }
  const repo = repoServers(settings.read(project).mcpFile, config, workplace, project.confined)
  // The user's servers have the admin's credentials, and reach beyond any one project.
  if (project.confined) return repo
  const user = expandServers(config.mcp_servers, process.env, workplace.env)
  const taken = [...Object.keys(repo.servers), ...Object.keys(config.mcp_servers)]
  const added = serversOfBundles(settings.bundles({ agent: task.agent, projectId: project.id }), taken)
  const notices = [...repo.notices, ...user.notices, ...added.notices]
  return { servers: { ...repo.servers, ...user.servers, ...added.servers }, notices }
}

async function specOf(
  deps: SpecDependencies,
  turn: PlannedTurn,
  workplace: Workplace,
  mcp = serversOf(deps, turn, workplace),
): Promise<SessionSpec> {
  const { pool, tools } = deps
  const { task, session } = turn
  const reader = { agent: task.agent, access: task.access, projectId: turn.project.id }
  // opencode sets MCP servers by folder, and its read-only sessions have the same one.
  const isShared = task.access === 'read_only' && (await pool.choose(reader)).backend === 'opencode'
  const resumable = session?.cwd === workplace.cwd && session.access === task.access
  return {
    ...withBundles(workplace, deps.settings.bundles(reader), turn.project.confined),
    chatId: task.chat_id,
    agent: task.agent,
    projectId: turn.project.id,
    user: turn.project.confined ? task.actor.id : undefined,
    access: task.access,
    trust: { checkout: turn.project.path, digests: trustedDigests(turn.project) },
    mcpServers: {
      ...mcp.servers,
      tenuto: tools.serverFor(turn, isShared),
    },
    nativeId: resumable ? session.native_id : null,
  }
}

/** Lets the agent's start overlap the making of its worktree. Gives what lets go of a process that no session took. */
export async function startAhead(
  deps: AgentTurnDependencies,
  turn: Turn,
  { isThere, ...workplace }: PlannedWorkplace,
): Promise<(() => Promise<void>) | null> {
  const scope = scopeOf(turn.task, turn.project.id)
  if (isThere) await warmSession(deps, turn, workplace, scope)
  else if (!(await isStartHooked(deps, scope))) return deps.pool.startAhead(await specOf(deps, turn, workplace))
  return null
}

/** Starts the session that a turn would, unless a hook has a say in that start. Nothing is sent to the agent's model. */
export async function warmSession(
  deps: SpecDependencies,
  turn: PlannedTurn,
  workplace: Workplace,
  scope: HookScope,
): Promise<void> {
  if (!(await isStartHooked(deps, scope))) await deps.pool.warm(await specOf(deps, turn, workplace))
}

async function isStartHooked({ hooks }: SpecDependencies, scope: HookScope): Promise<boolean> {
  const hooked = await hooks.hooked(scope)
  const deciding = ['turn.start', 'agent.pre_start', 'sync session.create', 'sync session.resume'] as const
  return deciding.some((event) => hooked.includes(event))
}

/** A turn in its place, ready for an agent. */
export interface PlacedTurn {
  turn: Turn
  cwd: string
  folder?: string
  /** For a session that has just started. */
  notices: Notice[]
  hooks: TurnHookEvents
}

/** A turn that has its agent's session. */
export interface LeasedTurn extends PlacedTurn {
  lease: Lease
  /** How much of the chat that session knows. */
  seenSeq: number
}

type Ending = PromptResult['state']

/**
 * Sends the message to the agent. If its stored session fails before it has done anything, the turn goes on in a new
 * one. If that fails in the same way, the fault was not the session's, and the chat keeps the old one.
 */
export async function promptAgent(deps: AgentTurnDependencies, turn: Turn, workplace: Workplace): Promise<Ending> {
  const { task, session, signal } = turn
  const mcp = serversOf(deps, turn, workplace)
  const placed = {
    turn,
    cwd: workplace.cwd,
    folder: workplace.folder,
    notices: mcp.notices,
    hooks: await TurnHookEvents.open(deps.hooks, turn),
  }
  if (task.kind === 'background') {
    await deps.background.run(task, (profile) => listenerOf(deps, placed, profile))
    return 'completed'
  }
  const spec = await specOf(deps, turn, workplace, mcp)
  await placed.hooks.fire('turn.start', { cwd: placed.cwd, model: task.model })
  if (asksToCompact(turn.text)) await placed.hooks.fire('context.pre_compact', { trigger: 'manual' })
  const fresh = { ...spec, nativeId: null }
  const [first, second] = [new Attempt(), new Attempt()]
  try {
    const ending = await inSession(deps, placed, spec, first)
    if (ending) return ending
  } catch (err) {
    if (!session || spec.nativeId === null || signal.aborted || !first.blamesSession(err)) throw err
    deps.logger.info({ err, agent: task.agent }, "an agent's session failed, and is replaced")
    turn.delivered = false
  }
  if (asksToCompact(turn.text)) {
    await compactSession(deps, { ...placed, newSession: () => acquire(deps, placed, fresh) })
    return 'completed'
  }
  try {
    return (await inSession(deps, placed, fresh, second)) ?? 'completed'
  } catch (error) {
    if (!session || !second.didNothing(error)) throw error
    turn.delivered = false
    await turn.stream.commit(restoreSession(task, session))
    throw error
  }
}

async function acquire(
  { pool }: AgentTurnDependencies,
  { turn, cwd, hooks }: PlacedTurn,
  spec: SessionSpec,
): Promise<Lease> {
  const lease = await pool.acquire(spec, turn.signal, {
    beforeStart: () => hooks.fire('agent.pre_start', { cwd, env: {}, args: [] }),
  })
  await hooks.leased(lease, cwd)
  return lease
}

/** Finds or makes the agent's session, and runs the turn in it. Null for a `/compact` that is left to Tenuto. */
async function inSession(
  deps: AgentTurnDependencies,
  placed: PlacedTurn,
  spec: SessionSpec,
  attempt: Attempt,
): Promise<Ending | null> {
  const { turn, cwd } = placed
  const { task, session, stream } = turn
  const lease = await acquire(deps, placed, spec)
  try {
    if (lease.origin !== 'warm') for (const notice of placed.notices) stream.emit({ type: 'notice', ...notice })
    if (lease.readsHistory) attempt.ruleOutSession()
    const text = asksToCompact(turn.text) && !lease.readsHistory ? await ownCompaction(lease, turn.text) : turn.text
    if (text === null) return null
    const isSame = lease.readsHistory || lease.nativeId === spec.nativeId
    const leased = { ...placed, lease, seenSeq: isSame ? (session?.seen_seq ?? 0) : 0 }
    const { state, model } = await deliver(deps, leased, await assemblePrompt(deps, leased, text), attempt)
    turn.model = model ?? turn.model
    if (JSON.stringify(lease.offer()) !== JSON.stringify(session?.offer)) {
      await stream.commit(saveSession(task, cwd, lease, leased.seenSeq))
    }
    return state
  } finally {
    lease.release()
  }
}
