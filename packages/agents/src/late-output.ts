import { AwakeTimer, type PermissionAsk } from '@tenuto/contracts'
import { abortable, deferred, onAbort } from './abortable.ts'
import { cleanAsk, OutputCleaner } from './clean-output.ts'
import type { AgentEvent, PermissionAnswer, Prompt, PromptAttachment } from './session.ts'

export type LateListener = Pick<Prompt, 'emit' | 'room' | 'ask' | 'keep' | 'signal'>

/** No message marks the end of such work, so a pause does. One inside a tool call may be longer. */
const QUIET_MS = 2000
const QUIET_IN_CALL_MS = 60_000
/** In characters and bytes, of what waits for a listener. */
export const MOST_HELD = 32_000_000
const UNANSWERED: PermissionAnswer = { optionId: null }
const CUT: AgentEvent = {
  type: 'notice',
  level: 'warning',
  code: 'output_cut',
  text: 'The agent sent more than could be held while the chat was busy, and the rest was left out.',
}

/** What an agent sends while it has no turn. That is held until the chat is free to listen. */
export class LateOutput {
  readonly #cleaner = new OutputCleaner()
  readonly #ended = new AbortController()
  /** Who answers the requests: the listener, or the session's next turn if that comes first. */
  readonly #answerer = deferred<Prompt['ask']>()
  readonly #held: ((listener: LateListener) => void)[] = []
  readonly #openCalls = new Set<string>()
  #heldSize = 0
  #asking = 0
  #listener: LateListener | null = null
  #quiet: AwakeTimer | undefined

  /** `stop` asks the agent to stop. */
  constructor(private readonly stop: () => void) {}

  get isOver(): boolean {
    return this.#ended.signal.aborted
  }

  emit(given: AgentEvent): void {
    for (const event of this.#cleaner.clean(given)) {
      if (event.type === 'tool_call' || event.type === 'tool_update') {
        if (event.status === 'pending' || event.status === 'running') this.#openCalls.add(event.tool_call_id)
        else this.#openCalls.delete(event.tool_call_id)
      }
      this.#pass((listener) => listener.emit(event), JSON.stringify(event).length)
    }
  }

  keep(file: PromptAttachment): void {
    this.#pass((listener) => listener.keep?.(file), file.data.length)
  }

  async ask(request: PermissionAsk): Promise<PermissionAnswer> {
    this.#asking++
    try {
      return await (await this.#answerer.promise)(cleanAsk(request))
    } finally {
      this.#asking--
      this.#restartQuiet()
    }
  }

  /** Passes on all that was sent, and resolves when the agent has gone quiet, or at `end`. */
  async listen(listener: LateListener): Promise<void> {
    const over = deferred()
    this.#listener = listener
    for (const tell of this.#held.splice(0)) tell(listener)
    this.#answerer.resolve((request) => abortable(listener.ask(request), this.#ended.signal).catch(() => UNANSWERED))
    this.#restartQuiet()
    const forgetStop = onAbort(listener.signal, () => {
      if (!this.isOver) this.stop()
      this.end()
    })
    onAbort(this.#ended.signal, () => over.resolve())
    await over.promise
    forgetStop()
  }

  /** What is held can still be listened to. Requests that nobody has been asked go to `ask`. */
  end(ask: Prompt['ask'] = async () => UNANSWERED): void {
    this.#quiet?.clear()
    this.#answerer.resolve(ask)
    this.#ended.abort()
  }

  #pass(tell: (listener: LateListener) => void, size: number): void {
    this.#restartQuiet()
    if (this.#listener) tell(this.#listener)
    else if (this.#heldSize <= MOST_HELD) {
      this.#heldSize += size
      this.#held.push(this.#heldSize <= MOST_HELD ? tell : (listener) => listener.emit(CUT))
    }
  }

  #restartQuiet(): void {
    this.#quiet?.clear()
    if (!this.#listener || this.isOver) return
    const ms = this.#openCalls.size > 0 ? QUIET_IN_CALL_MS : QUIET_MS
    this.#quiet = new AwakeTimer(ms, () => this.#asking === 0 && this.end())
  }
}
