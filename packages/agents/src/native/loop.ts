import { isDeepStrictEqual } from 'node:util'
import { hasCode, type LimitCode } from '@tenuto/contracts'
import { STOP_NOTICES, type Turn } from '../backend.ts'
import type { Conversation } from './conversation.ts'
import type { ModelReply } from './model/reply.ts'
import SUM_UP from './prompts/sum-up.md?raw'
import TOO_LONG from './prompts/too-long.md?raw'
import type { Limits } from './settings.ts'
import type { ToolRunner } from './tool-runner.ts'

const REPEATS = 3

interface Limit {
  code: LimitCode
  text: string
}

interface Loop {
  turn: Turn
  conversation: Conversation
  runner: ToolRunner
  limits: Limits
}

/** A step is one model call and its tool calls. Steps go on until the model calls no tool, or a limit is reached. */
export async function runLoop(loop: Loop): Promise<void> {
  const { turn, conversation, runner, limits } = loop
  const guard = new CallGuard(limits.toolCalls)
  for (let step = 1; ; step++) {
    const reply = await conversation.next()
    if (reply.calls.length === 0) await conversation.keep(reply)
    if (reply.calls.length === 0 || limits.steps === 0) return noteEnding(turn, reply)
    const calls = reply.calls.map((call) => runner.announce(call, step, guard.refusalOf(call) ?? cutOff(reply, call)))
    await conversation.keep(reply)
    await runner.run(calls)
    turn.stepEnded?.()
    turn.signal.throwIfAborted()
    if (guard.reached) return sumUp(loop, guard.reached)
    if (step >= limits.steps) {
      return sumUp(loop, { code: 'step_limit', text: `Stopped at the limit of ${limits.steps} steps for one turn.` })
    }
  }
}

/** Told only that its arguments are malformed, a model sends the same long call again. */
function cutOff({ finish }: ModelReply, { input }: ModelReply['calls'][number]): string | null {
  return finish === 'length' && typeof input === 'string' ? TOO_LONG.trim() : null
}

/** The work is done and kept, so a model that cannot sum it up does not fail the turn. */
async function sumUp({ turn, conversation }: Loop, limit: Limit): Promise<void> {
  try {
    await conversation.next(`${limit.text} ${SUM_UP.trim()}`)
  } catch (error) {
    if (!hasCode(error, 'agent_error', 'context_overflow')) throw error
    turn.emit({ type: 'notice', level: 'warning', code: 'no_summing_up', text: error.message })
  }
  turn.emit({ type: 'notice', level: 'warning', ...limit })
}

function noteEnding(turn: Turn, { finish, text }: ModelReply): void {
  const say = (code: string, words: string): void => turn.emit({ type: 'notice', level: 'warning', code, text: words })
  if (finish === 'length') say('max_tokens', STOP_NOTICES.max_tokens)
  else if (finish === 'content-filter') say('refusal', STOP_NOTICES.refusal)
  else if (text.trim() === '') say('empty_reply', 'The model ended the turn without an answer.')
}

/** Counts a turn's tool calls, and sees when they go round in a circle. */
class CallGuard {
  reached: Limit | null = null
  #count = 0
  #last: unknown
  #repeats = 0

  constructor(private readonly budget: number) {}

  /** Why the call must not run, or null. */
  refusalOf({ name, input }: ModelReply['calls'][number]): string | null {
    if (this.reached) return this.reached.text
    this.#repeats = isDeepStrictEqual(this.#last, { name, input }) ? this.#repeats + 1 : 1
    this.#last = { name, input }
    if (this.#repeats === REPEATS) {
      this.reached = { code: 'repeated_call', text: `Stopped at the same ${name} call ${REPEATS} times in a row.` }
      return this.reached.text
    }
    if (++this.#count === this.budget) {
      this.reached = {
        code: 'tool_call_limit',
        text: `Stopped at the limit of ${this.budget} tool calls for one turn.`,
      }
    }
    return null
  }
}
