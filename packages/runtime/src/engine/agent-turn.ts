import { type Lease, type Prompt, type PromptResult, repoServers, type SessionSpec } from '@tenuto/agents'
import { type SessionOrigin, senderOf, type TenutoError } from '@tenuto/contracts'
import { readAttachment } from '../store/attachments.ts'
import { together } from '../store/chat-log.ts'
import type { Core } from '../store/core.ts'
import { scopeOf } from '../store/hooks.ts'
import { trustedDigests } from '../store/project-settings.ts'
import type { Workplace } from '../workspace/worktrees.ts'
import { saveSession } from './agent-sessions.ts'
import type { AgentTools } from './agent-tools.ts'
import type { Claim } from './claim.ts'
import { keepPreamble, openContext } from './context/turn-context.ts'
import { fromLine } from './context/view.ts'
import { readHandoff } from './handoff.ts'
import type { Permissions } from './permissions/permissions.ts'
import type { Addition, Preamble } from './preamble.ts'
import { TurnHookEvents } from './turn-hook-events.ts'
import type { TurnStream } from './turn-stream.ts'

export interface AgentTurnDependencies
  extends Pick<Core, 'sql' | 'log' | 'config' | 'logger' | 'pool' | 'hooks' | 'settings' | 'withRetry'> {
  permissions: Permissions
  preamble: Preamble
  tools: AgentTools
}

/** A claimed task while it runs. The last four fields are filled in as they become known. */
export interface Turn extends Claim {
  stream: TurnStream
  signal: AbortSignal
  /** Aborts `signal`, so that the task fails with this error. */
  fail(error: TenutoError): void
  /** Run once the agent is done, before the task's end commits. */
  cleanUps: (() => unknown)[]
  model: string | null
  origin: SessionOrigin | null
  additions: Addition[]
  /** The agent has shown that it took a prompt which held all that it was due. If not, it is told again next time. */
  delivered: boolean
}

function serversOfRepo(
  { config, settings }: AgentTurnDependencies,
  { task, project }: Turn,
  workplace: Workplace,
): ReturnType<typeof repoServers> {
  return repoServers(task.access === 'write' ? settings.read(project).mcpFile : undefined, config, workplace)
}

async function specOf(
  deps: AgentTurnDependencies,
  turn: Turn,
  workplace: Workplace,
  ofRepo = serversOfRepo(deps, turn, workplace),
): Promise<SessionSpec> {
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
    mcpServers: {
      ...ofRepo.servers,
      ...(task.access === 'write' && config.mcp_servers),
      tenuto: tools.serverFor(turn, isShared),
    },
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
  const ofRepo = serversOfRepo(deps, turn, workplace)
  const spec = await specOf(deps, turn, workplace, ofRepo)
  const { cwd } = workplace
  const hooks = await TurnHookEvents.open(deps.hooks, turn)
  await hooks.fire('turn.start', { cwd, model: task.model })
  const lease = await deps.pool.acquire(spec, signal, {
    beforeStart: () => hooks.fire('agent.pre_start', { cwd }),
    onQueued: (limit) =>
      stream.emit({ type: 'notice', level: 'info', code: 'waiting_for_limit', text: waitsFor(limit) }),
  })
  try {
    hooks.leased(lease, cwd)
    if (lease.origin !== 'warm') for (const notice of ofRepo.notices) stream.emit({ type: 'notice', ...notice })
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

/** A turn that has its agent's session. */
interface LeasedTurn {
  turn: Turn
  cwd: string
  hooks: TurnHookEvents
  lease: Lease
  /** How much of the chat that session knows. */
  seenSeq: number
}

interface Assembled extends Pick<Prompt, 'preamble' | 'text' | 'attachments'> {
  history?: Awaited<ReturnType<typeof openContext>>
  /** False if something that the agent is due to be told has to wait for its next turn. */
  isWhole: boolean
}

/** The message, after the agent's role, its memory and what it missed. A slash command of the agent's goes alone. */
async function assemblePrompt(deps: AgentTurnDependencies, leased: LeasedTurn): Promise<Assembled> {
  const { sql, config, withRetry } = deps
  const { turn, hooks, lease, seenSeq } = leased
  const { task } = turn
  const isCommand = await lease.isCommand(turn.text)
  const isNewSession = seenSeq === 0
  const brief = async (): Promise<string | null> => {
    const read = (): Promise<string | null> => readHandoff(sql, task.chat_id, seenSeq, config.turns.handoff_tokens)
    const knowsAll = !isNewSession && !turn.session?.has_missed && deps.log.isLatest(turn.chat)
    const missed = lease.readsHistory || knowsAll ? null : await withRetry(read)
    await recordSession(leased, isCommand ? null : missed)
    return missed
  }
  const [additions, handoff] = await Promise.all([
    deps.preamble.gather({ ...turn, nativeId: lease.nativeId, isNewSession, storesPreamble: lease.readsHistory }),
    brief(),
  ])
  // The built-in agent has its definition's prompt among its instructions.
  const role = isNewSession && !lease.readsHistory ? lease.profile?.prompt : null
  const sender = lease.readsHistory || turn.chat.hidden ? null : senderOf(task.actor.origin)
  const due =
    [role, ...additions.map(({ text }) => text), handoff, sender && fromLine(sender)].filter(Boolean).join('\n\n') ||
    null
  const { preamble, text } = await hooks.patchPrompt({ preamble: isCommand ? null : due, text: turn.text })
  const history = lease.readsHistory ? await openContext(deps, { ...turn, text }, preamble, hooks) : undefined
  turn.additions = history ? [keepPreamble(task.id, preamble), ...additions] : additions
  const attachments = await withRetry(() => Promise.all(turn.attachmentIds.map((id) => readAttachment(sql, id))))
  return { preamble, text, attachments, history, isWhole: !isCommand || due === null }
}

/** Records the session and its hand-off. A warm session that missed nothing costs no write. */
async function recordSession({ turn, cwd, lease, seenSeq }: LeasedTurn, handoff: string | null): Promise<void> {
  const { task, session, stream } = turn
  const moved = lease.origin === 'new' && !lease.readsHistory && session?.access === task.access
  const origin = moved ? 'lost' : lease.origin
  turn.origin = origin
  if (origin === 'lost') {
    const text = `${task.agent} could not resume its earlier session, so it starts a new one and is given the chat so far.`
    stream.emit({ type: 'notice', level: 'warning', code: 'session_lost', text })
  }
  if (origin === 'warm' && handoff === null && lease.nativeId === session?.native_id) return
  await stream.commit(
    together(saveSession(task, cwd, lease, seenSeq), {
      statements: (sql) => [
        sql`update tasks set handoff = ${handoff}, session_origin = ${origin} where id = ${task.id}`,
      ],
    }),
  )
}

function waitsFor(limit: string): string {
  return `Waiting for another turn to end, since the limit "${limit}" is reached. That turn may be waiting for your answer.`
}
