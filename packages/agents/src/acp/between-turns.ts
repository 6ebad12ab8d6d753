import type * as acp from '@agentclientprotocol/sdk'
import type { Turn } from '../backend.ts'
import { LateOutput } from '../late-output.ts'
import type { AcpTurn } from './turn.ts'

const NO_PROMPT = { preamble: null, text: '', attachments: [], model: null, mode: null }

/** A session from the end of one turn to the start of the next. claude reports on background work then, and codex asks. */
export class BetweenTurns {
  /** Of the turn before. Null while updates are dropped: a replayed history, and the last words of work that was stopped. */
  #onLate: Turn['onLate'] | null = null
  #open: { output: LateOutput; translator: AcpTurn } | null = null

  constructor(
    private readonly translate: (turn: Turn) => AcpTurn,
    private readonly cancel: () => void,
  ) {}

  begin(ended: Turn): void {
    this.#onLate = ended.signal.aborted ? null : ended.onLate
  }

  end(next?: Turn): void {
    this.#open?.output.end(next?.ask)
    this.#open = null
    this.#onLate = null
  }

  /** A figure or a title alone is no new work. */
  update(update: acp.SessionUpdate): void {
    if (this.#open?.output.isOver === false || startsWork(update)) this.open()?.update(update)
  }

  /** The work that is under way, or else new work. */
  open(): AcpTurn | null {
    if (this.#open?.output.isOver === false) return this.#open.translator
    if (!this.#onLate) return null
    const output = new LateOutput(() => {
      this.end()
      this.cancel()
    })
    const translator = this.translate({
      ...NO_PROMPT,
      signal: new AbortController().signal,
      emit: (event) => output.emit(event),
      keep: (file) => output.keep(file),
      ask: (request) => output.ask(request),
      progress: () => {},
    })
    this.#open = { output, translator }
    this.#onLate(output)
    return translator
  }
}

function startsWork(update: acp.SessionUpdate): boolean {
  if (update.sessionUpdate !== 'agent_message_chunk' && update.sessionUpdate !== 'agent_thought_chunk') {
    return update.sessionUpdate === 'tool_call'
  }
  return update.content.type !== 'text' || update.content.text.trim() !== ''
}
