import { type Access, AwakeTimer, optionTo, type PermissionAsk, TenutoError, type ToolKind } from '@tenuto/contracts'
import { abortable, onAbort } from '../abortable.ts'
import type { BackendSession } from '../backend.ts'
import { cleanAsk, OutputCleaner } from '../clean-output.ts'
import type { AgentEvent, PermissionAnswer, Prompt, PromptResult } from '../session.ts'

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
  let open = true
  let asking = 0
  let pauseEnd = -Infinity
  let stopTimer: AwakeTimer | undefined

  const silence = new AwakeTimer(rules.silenceMs, () => {
    if (performance.now() < pauseEnd + rules.silenceMs) silence.refresh()
    else if (asking === 0) givenUp.abort(silenceError(rules))
  })
  const forgetGone = onAbort(rules.gone, () => givenUp.abort(rules.gone.reason))
  const forgetStop = onAbort(prompt.signal, () => {
    unanswerable.abort()
    stopTimer = new AwakeTimer(STOP_GRACE_MS, () => givenUp.abort())
  })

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
  }

  async function ask(request: PermissionAsk): Promise<PermissionAnswer> {
    if (unanswerable.signal.aborted) return { optionId: null }
    asking++
    try {
      if (rules.access === 'read_only' && couldWrite(request)) return { optionId: optionTo('reject', request) }
      return await abortable(prompt.ask(cleanAsk(request)), unanswerable.signal)
    } catch (error) {
      if (!unanswerable.signal.aborted) givenUp.abort(error)
      return { optionId: null }
    } finally {
      asking--
      progress()
    }
  }

  try {
    const result = await abortable(session.prompt({ ...prompt, emit, ask, progress, expectPause }), givenUp.signal)
    for (const event of cleaner.flush()) prompt.emit(event)
    return prompt.signal.aborted ? { ...result, state: 'cancelled' } : result
  } catch (error) {
    open = false
    if (givenUp.signal.aborted) await rules.end(prompt.signal.aborted ? 'closed' : 'crashed')
    if (prompt.signal.aborted) return { state: 'cancelled', model: null }
    throw error
  } finally {
    open = false
    unanswerable.abort()
    silence.clear()
    stopTimer?.clear()
    forgetGone()
    forgetStop()
  }
}

function couldWrite(request: PermissionAsk): boolean {
  return !request.questions && WRITING_KINDS.includes(request.kind)
}

function silenceError({ agent, silenceMs }: Supervision): TenutoError {
  const remedy = 'Send the message again, or raise pool.silence_timeout in config.toml.'
  return new TenutoError('agent_timeout', `${agent} was silent for ${silenceMs / 1000} s and was stopped. ${remedy}`)
}
