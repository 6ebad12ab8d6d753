import type { Key } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'

const PAUSE_MS = 800

/** What the user types while an agent works. It is kept for the next prompt, and never answers a request. */
export class TypeAhead {
  /** Messages that were ended with Enter. */
  readonly lines: string[] = []
  draft = ''
  /** Gives whether it has taken a line that cannot wait for the next prompt. */
  takeNow = (_line: string): boolean => false
  #pasting = false
  #typedAt = 0

  take(text: string | undefined, key: Key): void {
    this.#typedAt = Date.now()
    const isEnter = key.name === 'return' || key.name === 'enter'
    if (key.name === 'paste-start' || key.name === 'paste-end') this.#pasting = key.name === 'paste-start'
    else if (isEnter && this.#pasting) this.draft += '\n'
    else if (isEnter) this.#endLine()
    else if (key.name === 'backspace') this.draft = [...this.draft].slice(0, -1).join('')
    else if (key.name === 'up' && !this.draft) this.draft = this.lines.pop() ?? ''
    else if (key.ctrl && key.name === 'u') this.draft = ''
    else if (text && !key.ctrl && !key.meta && key.name !== 'escape') this.draft += text
  }

  /** After a stop, nothing that was typed for later is sent unasked. */
  holdBack(): void {
    this.draft = [...this.lines.splice(0), this.draft].filter(Boolean).join('\n')
  }

  /** Resolves once the user has paused, so that a key meant for a message cannot land in a prompt. */
  async paused(): Promise<void> {
    while (Date.now() - this.#typedAt < PAUSE_MS) await sleep(PAUSE_MS - (Date.now() - this.#typedAt))
  }

  #endLine(): void {
    if (this.draft.trim() && !this.takeNow(this.draft)) this.lines.push(this.draft)
    this.draft = ''
  }
}
