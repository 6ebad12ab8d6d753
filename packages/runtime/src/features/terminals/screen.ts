import type { TerminalSize } from '@tenuto/contracts'
import { SerializeAddon } from '@xterm/addon-serialize'
import { Terminal } from '@xterm/headless'
import { type FromTerminal, MAX_SCREEN_CHARACTERS, SCROLLBACK_LINES } from './protocol.ts'

const RESET = '\x1bc'
/** More output than this in one stretch is a flood, of which watchers are sent only what the screen shows. */
const STRETCH_MS = 200
const MOST_IN_STRETCH = 256 * 1024

/** What a terminal shows, kept for whoever attaches later. */
export class Screen {
  readonly #terminal: Terminal
  readonly #serializer = new SerializeAddon()
  #isWatched = false
  #inStretch = 0
  #isFlooded = false
  #stretch: NodeJS.Timeout | undefined

  /** `answer` takes the replies to a program's questions, which a watcher's own terminal gives when there is one. */
  constructor(
    size: TerminalSize,
    private readonly send: (message: FromTerminal) => void,
    answer: (data: string) => void,
  ) {
    this.#terminal = new Terminal({ ...size, scrollback: SCROLLBACK_LINES, allowProposedApi: true, logLevel: 'off' })
    this.#terminal.loadAddon(this.#serializer)
    this.#terminal.onData((data) => (!this.#isWatched || this.#isFlooded) && answer(data))
  }

  /** Output is passed on once it is on the screen, so that a screen and what follows it never overlap. */
  write(data: string, written: () => void): void {
    this.#terminal.write(data, () => {
      this.#inStretch += data.length
      this.#isFlooded ||= this.#inStretch > MOST_IN_STRETCH
      this.#stretch ??= setTimeout(() => this.#endStretch(), STRETCH_MS)
      if (this.#isWatched && !this.#isFlooded) this.send({ type: 'output', data })
      written()
    })
  }

  resize({ cols, rows }: TerminalSize): void {
    this.#terminal.resize(cols, rows)
  }

  watch(isWatched: boolean): void {
    this.#isWatched = isWatched
    if (isWatched) this.send({ type: 'screen', data: this.serialize() })
  }

  /** With as much of the scrollback as fits. */
  serialize(scrollback: number = SCROLLBACK_LINES): string {
    const data = RESET + this.#serializer.serialize({ scrollback })
    if (data.length <= MAX_SCREEN_CHARACTERS) return data
    return scrollback > 0 ? this.serialize(scrollback >> 2) : RESET
  }

  #endStretch(): void {
    const [wasFlooded, goesOn] = [this.#isFlooded, this.#inStretch > MOST_IN_STRETCH / 4]
    this.#inStretch = 0
    this.#isFlooded &&= goesOn
    this.#stretch = this.#isFlooded ? setTimeout(() => this.#endStretch(), STRETCH_MS) : undefined
    if (wasFlooded && this.#isWatched)
      this.send({ type: 'screen', data: this.serialize(goesOn ? 0 : SCROLLBACK_LINES) })
  }
}
