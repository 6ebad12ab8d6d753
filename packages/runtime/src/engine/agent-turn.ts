import type { AgentPool, PromptResult, SessionSpec } from '@tenuto/agents'
import type { Config, Logger, SessionOrigin } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Hooks } from '../store/hooks.ts'
import { scopeOf } from '../store/hooks.ts'
import { trustedDigests } from '../store/project-settings.ts'
import type { Workplace } from '../workspace/worktrees.ts'
import { saveSession } from './agent-sessions.ts'
import type { Claim } from './claim.ts'
import type { Permissions } from './permissions/permissions.ts'
import type { Addition, Preamble } from './preamble.ts'
import { assemblePrompt, type LeasedTurn } from './prompt.ts'
import type { AgentTools } from './tools/agent-tools.ts'
import { TurnHooks } from './turn-hooks.ts'
import type { TurnStream } from './turn-stream.ts'

export interface AgentTurnDependencies {
  sql: Sql
  config: Config
  logger: Logger
  pool: AgentPool
  permissions: Permissions
  preamble: Preamble
  tools: AgentTools
  hooks: Hooks
  /** Repeats a read until the database answers. */
  patiently<Result>(read: () => Promise<Result>): Promise<Result>
}

/** A claimed task while it runs. The last four are filled in as they become known. */
export interface Turn extends Claim {
  stream: TurnStream
  signal: AbortSignal
  model: string | null
  origin: SessionOrigin | null
  additions: Addition[]
  /** The agent has shown that it took a prompt which held all that it was due to be told. */
  delivered: boolean
}

async function specOf(deps: AgentTurnDependencies, turn: Turn, workplace: Workplace): Promise<SessionSpec> {
  const { config, pool, tools } = deps
  const { task, session } = turn
  const reader = { agent: task.agent, access: task.access, projectId: turn.project.id }
  // opencode sets MCP servers by folder, and its read-only sessions have the same one.
  const isShared = task.access === 'read_only' && (await pool.choose(reader)).backend === 'opencode'
  const resumable = session?.cwd === workplace.cwd && session.access === task.access
  return {
    ...workplace,
    chatId: task.chat_id,
    agent: task.agent,
    projectId: turn.project.id,
    access: task.access,
    trust: { checkout: turn.project.path, digests: trustedDigests(turn.project) },
    mcpServers: { ...(task.access === 'write' && config.mcp_servers), tenuto: tools.serverFor(turn, isShared) },
    nativeId: resumable ? session.native_id : null,
  }
}

/** Lets the agent's start overlap the making of its worktree, unless a hook has a say in that start. */
export async function startAhead(
  deps: AgentTurnDependencies,
  turn: Turn,
  workplace: Workplace,
): Promise<() => Promise<void>> {
  const hooked = await deps.hooks.hooked(scopeOf(turn.task, turn.project.id))
  const mustWait = hooked.includes('turn.start') || hooked.includes('agent.pre_start')
  return mustWait ? async () => {} : deps.pool.startAhead(await specOf(deps, turn, workplace))
}

/** Finds or makes the agent's session, tells it what it missed, and sends it the message. */
export async function promptAgent(
  deps: AgentTurnDependencies,
  turn: Turn,
  workplace: Workplace,
): Promise<'completed' | 'cancelled'> {
  const { task, session, signal, stream } = turn
  const spec = await specOf(deps, turn, workplace)
  const { cwd } = workplace
  const hooks = await TurnHooks.open(deps.hooks, turn)
  await hooks.fire('turn.start', { cwd, model: task.model })
  const lease = await deps.pool.acquire(spec, signal, {
    beforeStart: () => hooks.fire('agent.pre_start', { cwd }),
    onQueued: (limit) =>
      stream.emit({ type: 'notice', level: 'info', code: 'waiting_for_limit', text: waitsFor(limit) }),
  })
  try {
    hooks.leased(lease, cwd)
    const isSame = lease.readsHistory || lease.nativeId === spec.nativeId
    const leased = { turn, cwd, hooks, lease, seenSeq: isSame ? (session?.seen_seq ?? 0) : 0 }
    const { state, model } = await deliver(deps, leased)
    turn.model = model ?? turn.model
    if (JSON.stringify(lease.offer()) !== JSON.stringify(session?.offer)) {
      await stream.commit(saveSession(task, cwd, lease, leased.seenSeq))
    }
    return state
  } finally {
    lease.release()
  }
}

/** Sends the prompt, passes on what the agent does, and notes the first sign that the agent took it. */
async function deliver(deps: AgentTurnDependencies, leased: LeasedTurn): Promise<PromptResult> {
  const { turn, cwd, hooks, lease } = leased
  const { task, signal } = turn
  const { isWhole, ...prompt } = await assemblePrompt(deps, leased)
  const outlet = prompt.history ?? turn.stream
  signal.throwIfAborted()
  const result = await lease.prompt({
    ...prompt,
    model: task.model,
    mode: task.mode,
    signal,
    emit: (event) => {
      if (event.type !== 'notice' && event.type !== 'usage') turn.delivered = isWhole
      outlet.emit(event)
      hooks.observe(event, lease.readsHistory)
    },
    beforeTool: (call) => hooks.beforeTool(call),
    ask: (request) => {
      turn.delivered = isWhole
      return deps.permissions.ask({ turn, cwd, hooks }, request, lease.profile?.permissions)
    },
  })
  if (result.state === 'completed') turn.delivered = isWhole
  return result
}

function waitsFor(limit: string): string {
  return `Waiting for another turn to end, since the limit "${limit}" is reached. That turn may be waiting for your answer.`
}
