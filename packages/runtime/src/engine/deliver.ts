import { type LateListener, type Lease, type Prompt, type PromptResult, startOf } from '@tenuto/agents'
import { hasCode, readSlash } from '@tenuto/contracts'
import { fileKeeper, giveOtherwise } from './agent-files.ts'
import type { AgentTurnDependencies, LeasedTurn, PlacedTurn, Turn } from './agent-turn.ts'
import type { Assembled } from './assemble-prompt.ts'
import type { Attempt } from './attempt.ts'
import type { BackgroundTasks } from './background.ts'
import type { ChatContext } from './context/chat-context.ts'
import { keepPreamble, openContext } from './context/turn-context.ts'
import { askWhilePlanning, offerPlan } from './plan/plan-mode.ts'

const STEERED = 'The turn ended at this step, for the next message.'

/** Sends the prompt, passes on what the agent does, and notes the first sign that the agent took it. */
export async function deliver(
  deps: AgentTurnDependencies,
  leased: LeasedTurn,
  { isWhole, ...assembled }: Assembled,
  attempt: Attempt,
): Promise<PromptResult> {
  const { turn, hooks, lease } = leased
  const { task, signal, additions } = turn
  const send = async (prompt: Omit<Assembled, 'isWhole'>): Promise<PromptResult> => {
    const history = lease.readsHistory ? await openHistory(deps, leased, prompt, additions) : undefined
    const watched = attempt.watch(listenerOf(deps, leased, lease.profile, history), () => {
      turn.delivered = isWhole
    })
    signal.throwIfAborted()
    return lease.prompt({
      ...prompt,
      ...watched,
      history,
      model: task.model,
      mode: task.mode,
      steering: turn.steering,
      limits: turn.limits,
      toolHooks: hooks.toolHooks(),
      onLate: turn.chat.hidden ? undefined : lateHandler(deps.background, task, lease.profile),
    })
  }
  const result = await send(assembled).catch(async (error: unknown) => {
    if (!hasCode(error, 'unsupported_attachment')) throw error
    const { lines, left } = await giveOtherwise(assembled.attachments, task.access === 'write' ? startOf(leased) : null)
    if (lines.length === 0) throw error
    return send({
      ...assembled,
      preamble: [assembled.preamble, ...lines].filter(Boolean).join('\n\n'),
      attachments: left,
    })
  })
  if (result.state === 'steered') turn.stream.emit({ type: 'notice', level: 'info', code: 'steered', text: STEERED })
  if (result.state !== 'completed') return result
  turn.delivered = isWhole
  if (!readSlash(turn.text)) offerPlan(turn)
  return result
}

/** The session keeps this between turns, so it holds nothing of the turn but its task. */
function lateHandler(background: BackgroundTasks, task: Turn['task'], profile: Lease['profile']): Prompt['onLate'] {
  return (output) => background.queue(task, { output, profile })
}

export function listenerOf(
  { permissions }: AgentTurnDependencies,
  { turn, cwd, folder, hooks }: PlacedTurn,
  profile: Lease['profile'],
  history?: ChatContext,
): LateListener {
  const outlet = history ?? turn.stream
  return {
    signal: turn.signal,
    emit: (event) => {
      outlet.emit(event)
      if (!history) hooks.external.observe(event)
    },
    room: () => turn.stream.room(),
    keep: fileKeeper(turn),
    ask: (given) =>
      askWhilePlanning({ turn, cwd, folder }, given, (request) =>
        permissions.ask({ turn, cwd, folder, hooks, isExternal: !history }, request, profile),
      ),
  }
}

/** The chat as the built-in agent reads it. The preamble is stored first, since `additions` may take lines out of it. */
function openHistory(
  deps: AgentTurnDependencies,
  { turn, hooks }: LeasedTurn,
  { preamble, text }: Pick<Prompt, 'preamble' | 'text'>,
  additions: Turn['additions'],
): Promise<ChatContext> {
  turn.additions = [keepPreamble(turn.task.id, preamble), ...additions]
  return openContext(deps, { ...turn, text }, preamble, hooks)
}
