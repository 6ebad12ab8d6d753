import type { AgentPool, Lease, SessionSpec } from '@tenuto/agents'
import type { Config, Logger, SessionOrigin } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { readAttachment } from '../chats/attachments.ts'
import { together } from '../chats/chat-log.ts'
import { keepPreamble, openContext } from '../context/turn-context.ts'
import type { Hooks } from '../hooks/hooks.ts'
import { scopeOf } from '../hooks/hooks.ts'
import { TurnHooks } from '../hooks/turn-hooks.ts'
import type { Permissions } from '../permissions/permissions.ts'
import type { AgentTools } from '../tools/agent-tools.ts'
import type { Workplace } from '../worktrees/worktrees.ts'
import { saveSession } from './agent-sessions.ts'
import type { Claim } from './claim.ts'
import { readHandoff } from './handoff.ts'
import type { Addition, Preamble } from './preamble.ts'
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

/** A claimed task while it runs. The last three are filled in as they become known. */
export interface Turn extends Claim {
  stream: TurnStream
  signal: AbortSignal
  model: string | null
  origin: SessionOrigin | null
  additions: Addition[]
}

function specOf({ config, tools }: AgentTurnDependencies, turn: Turn, workplace: Workplace): SessionSpec {
  const { task, session } = turn
  const resumable = session?.cwd === workplace.cwd && session.access === task.access
  return {
    ...workplace,
    chatId: task.chat_id,
    agent: task.agent,
    projectId: turn.project.id,
    access: task.access,
    mcpServers: { ...(task.access === 'write' && config.mcp_servers), tenuto: tools.serverFor(turn) },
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
  return mustWait ? async () => {} : deps.pool.startAhead(specOf(deps, turn, workplace))
}

/** Finds or makes the agent's session, tells it what it missed, and sends it the message. */
export async function promptAgent(
  deps: AgentTurnDependencies,
  turn: Turn,
  workplace: Workplace,
): Promise<'completed' | 'cancelled'> {
  const { task, session, signal } = turn
  const spec = specOf(deps, turn, workplace)
  const { cwd } = workplace
  const hooks = await TurnHooks.open(deps.hooks, turn)
  await hooks.fire('turn.start', { cwd, model: task.model })
  const lease = await deps.pool.acquire(spec, signal, () => hooks.fire('agent.pre_start', { cwd }))
  try {
    hooks.leased(lease, cwd)
    const isSame = lease.readsHistory || lease.nativeId === spec.nativeId
    const seenSeq = isSame ? (session?.seen_seq ?? 0) : 0
    const [additions, handoff] = await Promise.all([
      deps.preamble.gather({ ...turn, nativeId: lease.nativeId, isNewSession: seenSeq === 0 }),
      brief(deps, turn, workplace, lease, seenSeq),
    ])
    // The built-in agent has its definition's prompt among its instructions.
    const role = seenSeq === 0 && !lease.readsHistory ? lease.profile?.prompt : null
    const added = [role, ...additions.map(({ text }) => text), handoff].filter(Boolean).join('\n\n') || null
    const { preamble, text } = await hooks.patchPrompt({ preamble: added, text: turn.text })
    const history = lease.readsHistory ? await openContext(deps, { ...turn, text }, preamble, hooks) : undefined
    turn.additions = history ? [...additions, keepPreamble(task.id, preamble, additions)] : additions
    const attachments = await deps.patiently(() =>
      Promise.all(turn.attachmentIds.map((id) => readAttachment(deps.sql, id))),
    )
    signal.throwIfAborted()
    const outlet = history ?? turn.stream
    const result = await lease.prompt({
      preamble,
      text,
      attachments,
      model: task.model,
      mode: task.mode,
      signal,
      history,
      emit: (event) => {
        outlet.emit(event)
        hooks.observe(event, lease.readsHistory)
      },
      beforeTool: (call) => hooks.beforeTool(call),
      ask: (request) => deps.permissions.ask({ turn, cwd, hooks }, request, lease.profile?.permissions),
    })
    turn.model = result.model ?? turn.model
    if (JSON.stringify(lease.offer()) !== JSON.stringify(session?.offer)) {
      await turn.stream.commit(saveSession(task, workplace.cwd, lease, seenSeq))
    }
    return result.state
  } finally {
    lease.release()
  }
}

/** Records the session and its hand-off. A warm session that missed nothing costs no write. */
async function brief(
  { sql, config, patiently }: AgentTurnDependencies,
  turn: Turn,
  workplace: Workplace,
  lease: Lease,
  seenSeq: number,
): Promise<string | null> {
  const { task, session, stream } = turn
  const moved = lease.origin === 'new' && !lease.readsHistory && session?.access === task.access
  const origin = moved ? 'lost' : lease.origin
  turn.origin = origin
  if (origin === 'lost') {
    const text = `${task.agent} could not resume its earlier session, so it starts a new one and is given the chat so far.`
    stream.emit({ type: 'notice', level: 'warning', code: 'session_lost', text })
  }
  const handoff = lease.readsHistory
    ? null
    : await patiently(() => readHandoff(sql, task.chat_id, seenSeq, config.turns.handoff_tokens))
  if (origin === 'warm' && handoff === null && lease.nativeId === session?.native_id) return null
  await stream.commit(
    together(saveSession(task, workplace.cwd, lease, seenSeq), {
      statements: (sql) => [
        sql`update tasks set handoff = ${handoff}, session_origin = ${origin} where id = ${task.id}`,
      ],
    }),
  )
  return handoff
}
