import { type Access, AwakeTimer, optionTo, type PermissionAsk, TenutoError, type ToolKind } from '@tenuto/contracts'
import { abortable, onAbort } from '../abortable.ts'
import type { BackendSession } from '../backend.ts'
import { cleanAsk, OutputCleaner } from '../clean-output.ts'
import type { AgentEvent, PermissionAnswer, Prompt, PromptResult } from '../session.ts'
import { OpenCalls } from './open-calls.ts'

interface Supervision {
  agent: string
  access: Access
  silenceMs: number
  /** Aborts, with a `TenutoError`, when the session is gone. */
  gone: AbortSignal
  /** Ends the session, and resolves once its processes are gone. */
  end(status: 'closed' | 'crashed'): Promise<void>
}

const STOP_GRACE_MS = 3000
const WRITING_KINDS: ToolKind[] = ['edit', 'delete', 'move', 'execute', 'switch_mode']

/** Runs one prompt so that it always settles, whatever the agent does, and emits nothing afterwards. */
export async function superviseTurn(
  session: BackendSession,
  prompt: Prompt,
  rules: Supervision,
): Promise<PromptResult> {
  if (prompt.signal.aborted) return { state: 'cancelled', model: null }
  const cleaner = new OutputCleaner()
  const givenUp = new AbortController()
  const unanswerable = new AbortController()
  const calls = new OpenCalls()
  /** Stops the agent: for the user's stop, for a steer, or with the error that the turn then fails with. */
  const stop = new AbortController()
  let open = true
  let asking = 0
  let pauseEnd = -Infinity
  let stopTimer: AwakeTimer | undefined

  const silence = new AwakeTimer(rules.silenceMs, () => {
    if (performance.now() < pauseEnd + rules.silenceMs) silence.refresh()
    else if (asking === 0) givenUp.abort(silenceError(rules))
  })
  const forgetGone = onAbort(rules.gone, () => givenUp.abort(rules.gone.reason))
  const forgetStop = onAbort(prompt.signal, () => stopAgent(prompt.signal.reason))
  const forgetSteer = prompt.steering?.onWanted(steerIfIdle)

  function stopAgent(reason?: unknown): void {
    if (!open || stop.signal.aborted) return
    unanswerable.abort()
    stop.abort(reason)
    stopTimer = new AwakeTimer(STOP_GRACE_MS, () => givenUp.abort())
  }

  function stepEnded(): void {
    if (prompt.steering?.isWanted) stopAgent()
  }

  function steerIfIdle(): void {
    if (!session.reportsSteps && asking === 0 && calls.isEmpty) stepEnded()
  }

  function stopped(model: string | null): PromptResult {
    if (prompt.signal.aborted) return { state: 'cancelled', model }
    if (stop.signal.reason instanceof TenutoError) throw stop.signal.reason
    return { state: 'steered', model }
  }

  function progress(): void {
    if (open) silence.refresh()
  }

  function expectPause(ms: number): void {
    pauseEnd = performance.now() + ms
  }

  function emit(event: AgentEvent): void {
    if (!open) return
    progress()
    for (const cleaned of cleaner.clean(event)) prompt.emit(cleaned)
    // A call that was sent together with this one's end has begun already.
    if (calls.observe(event) && prompt.steering?.isWanted) setImmediate(steerIfIdle)
  }

  async function ask(request: PermissionAsk): Promise<PermissionAnswer> {
    if (unanswerable.signal.aborted) return { optionId: null }
    asking++
    try {
      if (rules.access === 'read_only' && couldWrite(request)) return { optionId: optionTo('reject', request) }
      const answer = await abortable(prompt.ask(cleanAsk(request)), unanswerable.signal)
      calls.answered(request.tool_call_id)
      return answer
    } catch (error) {
      if (!unanswerable.signal.aborted) givenUp.abort(error)
      return { optionId: null }
    } finally {
      asking--
      progress()
    }
  }

  let result: PromptResult = { state: 'cancelled', model: null }
  try {
    const turn = { ...prompt, signal: stop.signal, emit, ask, progress, expectPause, stepEnded, fail: stopAgent }
    result = await abortable(session.prompt(turn), givenUp.signal)
    for (const event of cleaner.flush()) prompt.emit(event)
  } catch (error) {
    open = false
    if (givenUp.signal.aborted) await rules.end(stop.signal.aborted || prompt.signal.aborted ? 'closed' : 'crashed')
    if (!stop.signal.aborted && !prompt.signal.aborted) throw error
  } finally {
    open = false
    unanswerable.abort()
    silence.clear()
    stopTimer?.clear()
    forgetGone()
    forgetStop()
    forgetSteer?.()
  }
  return stop.signal.aborted || prompt.signal.aborted ? stopped(result.model) : result
}

function couldWrite(request: PermissionAsk): boolean {
  return !request.questions && WRITING_KINDS.includes(request.kind)
}

function silenceError({ agent, silenceMs }: Supervision): TenutoError {
  const remedy = 'Send the message again, or raise pool.silence_timeout in config.toml.'
  return new TenutoError('agent_timeout', `${agent} was silent for ${silenceMs / 1000} s and was stopped. ${remedy}`)
}
