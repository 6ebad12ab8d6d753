import { isTerminal, type Message } from '@tenuto/contracts'
import { LiveArea } from '../terminal/live-area.ts'
import { MarkdownLines } from '../terminal/markdown.ts'
import { color } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { dotted, elapsed } from '../terminal/words.ts'
import { endingLines, fit, isOpen, outputTail, partLines, toolTitle } from './part-lines.ts'

export interface ViewOptions {
  /** An old reply: all of it is the result, and goes to standard output. */
  replay?: boolean
  /** With `--json`, standard output is kept for the result. */
  json?: boolean
  /** For the user's own `!command`, whose output is the point. */
  wholeOutput?: boolean
  /** Shown under the status line. */
  footer?(): string
}

const OPEN_TOOLS_SHOWN = 4

/**
 * Draws a reply as it grows, from its whole state, so that drawing one twice adds nothing. The agent's words go to
 * standard output, exactly as they are if that is a pipe; its tools and the rest go to standard error.
 */
export class ReplyView {
  readonly area = new LiveArea((spinner) => this.#liveLines(spinner))
  stopping = false
  readonly #markdown = new MarkdownLines()
  /** For each part, how much of its text has been written, or its lines as they were last written. */
  readonly #shown: (number | string)[] = []
  #reply: Message | undefined
  #openLine = ''
  #blanks = ''
  #last: 'words' | 'other' | null = null

  constructor(private readonly options: ViewOptions) {}

  update(reply: Message): void {
    const before = this.#reply?.parts ?? []
    this.#reply = reply
    for (const [at, part] of reply.parts.entries()) {
      if (part === before[at]) continue
      if (part.type === 'text') {
        if (this.#shown[at] === undefined) this.#endLine()
        this.#writeWords(part.text.slice(Number(this.#shown[at] ?? 0)))
        this.#shown[at] = part.text.length
        continue
      }
      if (!before[at]) this.#endLine()
      const lines = partLines(part, before[at], this.options)
      if (lines === null || lines === this.#shown[at]) continue
      this.#shown[at] = lines
      this.say(lines)
    }
  }

  /** Writes something other than the agent's words. */
  say(lines: string): void {
    this.area.above(this.options.replay ? process.stdout : process.stderr, this.#gapBefore('other') + lines)
  }

  finish(reply: Message | undefined): void {
    this.area.hide()
    if (reply) this.update(reply)
    this.#endLine()
    const quiet = this.options.wholeOutput && reply?.state === 'completed'
    if (reply?.state && isTerminal(reply.state) && !quiet) this.say(endingLines(reply))
  }

  #writeWords(words: string): void {
    if (this.options.json) return
    const lines = (this.#openLine + words).split('\n')
    this.#openLine = lines.pop() ?? ''
    if (this.#styled) for (const line of lines) this.#writeLine(line)
    else process.stdout.write(words)
  }

  /** Blank lines wait for the words after them, so that none trails a paragraph. */
  #writeLine(line: string): void {
    if (this.#markdown.holds(line)) return
    this.#endTable()
    if (line.trim() !== '') this.#writeStyled(this.#markdown.take(line))
    else if (this.#last === 'words') this.#blanks += '\n'
  }

  #endTable(): void {
    for (const table of this.#markdown.release()) this.#writeStyled(table)
  }

  #writeStyled(words: string): void {
    this.area.above(process.stdout, this.#gapBefore('words') + words)
  }

  #endLine(): void {
    const line = this.#openLine
    this.#openLine = ''
    if (line && this.#styled) this.#writeLine(line)
    else if (line) process.stdout.write('\n')
    this.#endTable()
  }

  /** A blank line sets the agent's words apart from all else. */
  #gapBefore(kind: 'words' | 'other'): string {
    const gap = this.#styled && this.#last !== kind ? '\n' : this.#blanks
    this.#blanks = ''
    this.#last = kind
    return gap
  }

  get #styled(): boolean {
    return Boolean(process.stdout.isTTY)
  }

  #liveLines(spinner: string): string {
    const reply = this.#reply
    const parts = reply?.parts ?? []
    const tools = parts.flatMap((part) => (part.type === 'tool' && isOpen(part) ? [part] : [])).slice(-OPEN_TOOLS_SHOWN)
    const last = parts.at(-1)
    const thought = last?.type === 'reasoning' ? last.text.trimEnd().split('\n').at(-1) : undefined
    const doing = this.stopping ? 'Stopping' : reply ? (thought ? 'Thinking' : 'Working') : 'Waiting'
    const hint = this.stopping ? 'Ctrl-C again leaves' : 'Ctrl-C stops'
    const facts = printableLine(dotted(reply?.agent, reply && elapsed(reply.created_at), hint))
    const open = this.#styled && this.#openLine ? [this.#markdown.preview(this.#openLine)] : []
    const words = [...this.#markdown.held(), ...open].join('\n')
    return [
      ...(words === '' ? [] : [this.#last === 'words' ? this.#blanks + words : `\n${words}`]),
      '',
      ...tools.flatMap((tool) => [fit(`${color.cyan(spinner)} ${toolTitle(tool)}`), ...outputTail(tool.output)]),
      ...(thought ? [fit(color.dim(color.italic(printableLine(thought.slice(-1000)))))] : []),
      fit(`${color.cyan(spinner)} ${doing} ${color.dim(facts)}`),
      ...(this.options.footer?.() ? [fit(this.options.footer())] : []),
    ].join('\n')
  }
}
