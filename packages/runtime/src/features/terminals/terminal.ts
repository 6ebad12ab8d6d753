import { parseJson, type Terminal, type TerminalFrame, type TerminalSize } from '@tenuto/contracts'
import { z } from 'zod'
import type { TerminalProcess } from './process.ts'
import { type FromTerminal, LONGEST_LINE, MAX_SCREEN_CHARACTERS, type ToTerminal } from './protocol.ts'

/** A watcher this far behind is sent nothing until it has caught up, and then the screen. */
const MOST_UNSENT_CHARACTERS = 2 * MAX_SCREEN_CHARACTERS

/** What runs in a terminal can reach its process, so what that sends is checked. */
const Received: z.ZodType<FromTerminal> = z.union([
  z.object({ type: z.enum(['output', 'screen']), data: z.string() }),
  z.object({ type: z.literal('quiet') }),
  z.object({ type: z.literal('exit'), screen: z.string(), code: z.number().nullable() }),
  z.object({ type: z.literal('gone'), failure: z.string(), reason: z.string().optional() }),
])

/** Resolves when the frame has left. */
export type SendFrame = (frame: TerminalFrame) => Promise<void>

interface Watcher {
  send: SendFrame
  unsent: number
  state: 'awaits_screen' | 'follows' | 'behind'
}

/** The daemon's side of one terminal. */
export class RunningTerminal {
  readonly #watchers = new Set<Watcher>()
  readonly #ended: Promise<void>
  #exit: { screen: string; code: number | null } | undefined
  #reason: string | undefined
  #failure: string | undefined

  /** `onQuiet` is called whenever files may have changed. */
  constructor(
    readonly info: Terminal,
    private readonly child: TerminalProcess,
    start: TerminalSize & { env: Record<string, string> },
    private readonly onQuiet: () => void,
  ) {
    let line = ''
    child.output.setEncoding('utf8').on('data', (text: string) => {
      const lines = text.split('\n')
      lines[0] = line + lines[0]
      line = lines.pop() ?? ''
      if (line.length > LONGEST_LINE) line = ''
      for (const whole of lines) this.#receive(whole)
    })
    child.output.resume()
    this.#ended = child.exited.then((failure) => this.#finish(this.#failure ?? failure))
    this.tell({ type: 'start', ...start })
  }

  tell(message: ToTerminal): void {
    this.child.write(JSON.stringify(message))
  }

  /** Gives the function that detaches. */
  attach(send: SendFrame): () => void {
    const watcher: Watcher = { send, unsent: 0, state: 'awaits_screen' }
    this.#watchers.add(watcher)
    if (this.info.status === 'ended') this.#showEnd(watcher)
    else this.tell({ type: 'watch' })
    return () => {
      this.#watchers.delete(watcher)
      if (this.#watchers.size === 0) this.tell({ type: 'unwatch' })
    }
  }

  /** `reason` is shown on its last screen. */
  async end(reason: string): Promise<void> {
    this.#reason ??= reason
    await this.child.end()
    await this.#ended
  }

  #receive(line: string): void {
    const message = Received.safeParse(parseJson(line)).data
    if (!message) return
    if (message.type === 'quiet') this.onQuiet()
    else if (message.type === 'exit') this.#exit = message
    else if (message.type === 'gone') [this.#failure, this.#reason] = [message.failure, this.#reason ?? message.reason]
    else {
      const takers = message.type === 'screen' ? ['follows', 'awaits_screen'] : ['follows']
      for (const watcher of this.#watchers) if (takers.includes(watcher.state)) this.#show(watcher, message.data)
    }
  }

  #show(watcher: Watcher, data: string): void {
    watcher.unsent += data.length
    watcher.state = watcher.unsent > MOST_UNSENT_CHARACTERS ? 'behind' : 'follows'
    void watcher.send({ type: 'terminal_output', terminal_id: this.info.id, data }).then(() => {
      watcher.unsent -= data.length
      if (watcher.state !== 'behind' || watcher.unsent > 0 || !this.#watchers.has(watcher)) return
      watcher.state = 'awaits_screen'
      this.tell({ type: 'watch' })
    })
  }

  #finish(failure: string): void {
    const { screen = '', code = null } = this.#exit ?? {}
    const reason = this.#reason ?? (this.#exit ? '' : failure)
    this.#exit = { screen: reason ? `${screen}\x1b[0m\r\n[${reason.replaceAll('\n', '\r\n')}]\r\n` : screen, code }
    Object.assign(this.info, { status: 'ended', exit_code: code })
    for (const watcher of this.#watchers) this.#showEnd(watcher)
    if (!this.#reason) this.onQuiet()
  }

  #showEnd(watcher: Watcher): void {
    this.#show(watcher, this.#exit?.screen ?? '')
    void watcher.send({ type: 'terminal_exit', terminal_id: this.info.id, exit_code: this.info.exit_code })
  }
}
