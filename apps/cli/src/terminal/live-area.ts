import { createLogUpdate } from 'log-update'
import { forStream, write } from './output.ts'

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'
const FRAME_MS = 80

/** The last lines of a terminal, redrawn in place while finished output scrolls above them. In a pipe there are none. */
export class LiveArea {
  static readonly available = Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb'
  readonly #draw = createLogUpdate(process.stderr, { showCursor: true })
  #timer: NodeJS.Timeout | undefined

  constructor(private readonly render: (spinner: string) => string) {}

  show(): void {
    if (!LiveArea.available) return
    this.#timer ??= setInterval(() => this.refresh(), FRAME_MS)
    this.refresh()
  }

  refresh(): void {
    if (!this.#timer) return
    const spinner = SPINNER.charAt(Math.floor(Date.now() / FRAME_MS) % SPINNER.length)
    this.#draw(forStream(process.stderr, this.render(spinner)))
  }

  hide(): void {
    if (this.#timer) this.#draw.clear()
    clearInterval(this.#timer)
    this.#timer = undefined
  }

  /** Writes a line that stays. */
  above(stream: NodeJS.WriteStream, line: string): void {
    if (this.#timer) this.#draw.clear()
    write(stream, `${line}\n`)
  }
}
