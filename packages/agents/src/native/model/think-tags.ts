const OPEN = '<think>'
const CLOSE = '</think>'

export type ChunkType = 'delta' | 'reasoning_delta'

/**
 * Splits off the reasoning that some servers leave at the start of the text, in `<think>` tags. Later tags are the
 * answer's own words, which the SDK's middleware would take too.
 */
export class ThinkTags {
  #state: 'start' | 'thinking' | 'gap' | 'text' = 'start'
  #held = ''
  #thought = ''

  constructor(private readonly pass: (type: ChunkType, text: string) => void) {}

  /** The reasoning as the model wrote it, or nothing. */
  get tagged(): string {
    return this.#thought && `${OPEN}${this.#thought}${CLOSE}\n\n`
  }

  write(text: string): void {
    this.#held += text
    if (this.#state === 'start') this.#readStart()
    if (this.#state === 'thinking') this.#readThought()
    if (this.#state === 'gap') {
      this.#held = this.#held.trimStart()
      if (this.#held) this.#state = 'text'
    }
    if (this.#state === 'text') this.flush()
  }

  /** Passes on what was held back in case it began a tag. */
  flush(length: number = this.#held.length): void {
    const text = this.#held.slice(0, length)
    this.#held = this.#held.slice(length)
    if (this.#state === 'thinking') this.#thought += text
    if (text) this.pass(this.#state === 'thinking' ? 'reasoning_delta' : 'delta', text)
  }

  #readStart(): void {
    const start = this.#held.trimStart()
    if (start.startsWith(OPEN)) {
      this.#held = start.slice(OPEN.length)
      this.#state = 'thinking'
    } else if (!OPEN.startsWith(start)) this.#state = 'text'
  }

  #readThought(): void {
    const end = this.#held.indexOf(CLOSE)
    this.flush(end < 0 ? Math.max(0, this.#held.length - CLOSE.length) : end)
    if (end < 0) return
    this.#held = this.#held.slice(CLOSE.length)
    this.#state = 'gap'
  }
}
