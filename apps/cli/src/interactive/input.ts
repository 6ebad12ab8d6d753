import { createInterface, type Key } from 'node:readline'
import { color, forStream, note } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'
import { indent } from '../terminal/words.ts'
import { TypeAhead } from '../turns/type-ahead.ts'

const MARK_PASTES = '\x1b[?2004h'
const STOP_MARKING_PASTES = '\x1b[?2004l'
const HISTORY_SIZE = 500

/** Reads a chat's messages: with editing, history and completion at a terminal, and one to a line from a pipe. */
export class Input {
  readonly typeAhead = new TypeAhead()
  readonly #piped = process.stdin.isTTY
    ? null
    : createInterface({ input: process.stdin, crlfDelay: Infinity })[Symbol.asyncIterator]()
  #history: string[] = []
  /** Called once for each message, as soon as it is begun. A command is none. */
  onTyping = (): void => {}

  constructor(private readonly completions: () => string[]) {
    if (this.#piped || !process.stderr.isTTY) return
    process.stderr.write(MARK_PASTES)
    process.once('exit', () => process.stderr.write(STOP_MARKING_PASTES))
  }

  remember(messages: string[]): void {
    this.#history = messages.filter((text) => !text.includes('\n')).reverse()
  }

  /** Null once the user leaves. */
  async read(label: string): Promise<string | null> {
    if (this.#piped) return (await this.#piped.next()).value ?? null
    note()
    const queued = this.typeAhead.lines.shift()
    const line = queued ?? (await this.#edit(label))
    if (queued !== undefined) note(promptFor(label) + printable(queued))
    else if (line === null) note()
    return line
  }

  /** Each message has an editor of its own, which leaves the keyboard free for prompts in between. */
  #edit(label: string): Promise<string | null> {
    const lines = this.typeAhead.draft.split('\n')
    const draft = lines.pop() ?? ''
    this.typeAhead.draft = ''
    if (lines.length > 0) note(indent(printable(lines.join('\n')), promptFor('')))
    let pasting = false
    let warned = false
    let isBegun = false
    const noteTyping = (): void => {
      if (isBegun || !/^[^\s/!]/.test(editor.line)) return
      isBegun = true
      this.onTyping()
    }
    const onKey = (_: unknown, key: Key): void => {
      if (key.name === 'paste-start' || key.name === 'paste-end') pasting = key.name === 'paste-start'
      if (!(key.ctrl && key.name === 'c')) warned = false
      // Not for a line that arrives whole, and is sent at once.
      setImmediate(noteTyping)
    }
    const editor = createInterface({
      input: process.stdin,
      output: process.stderr,
      history: this.#history,
      historySize: HISTORY_SIZE,
      removeHistoryDuplicates: true,
      completer: (line: string) => this.#complete(line, pasting),
    })
    const prompt = (): void => {
      editor.setPrompt(promptFor(lines.length > 0 ? '' : label))
      editor.prompt()
    }
    process.stdin.on('keypress', onKey)
    return new Promise<string | null>((resolve) => {
      editor.on('line', (line) => {
        const continued = !pasting && line.endsWith('\\')
        lines.push(continued ? line.slice(0, -1) : line)
        if (pasting || continued) return prompt()
        resolve(lines.join('\n'))
        editor.close()
      })
      editor.on('SIGINT', () => {
        const wasEmpty = editor.line === '' && lines.splice(0).length === 0
        if (wasEmpty && warned) return editor.close()
        lines.length = 0
        warned = wasEmpty
        editor.write(null, { ctrl: true, name: 'e' })
        editor.write(null, { ctrl: true, name: 'u' })
        if (wasEmpty) note(color.dim('Ctrl-C again, or Ctrl-D, leaves.'))
        prompt()
      })
      editor.on('close', () => resolve(null))
      prompt()
      editor.write(printable(draft))
    }).finally(() => process.stdin.off('keypress', onKey))
  }

  #complete(line: string, pasting: boolean): [string[], string] {
    if (pasting || !line.startsWith('/')) return [['\t'], '']
    return [this.completions().filter((word) => word.startsWith(line)), line]
  }
}

function promptFor(label: string): string {
  return forStream(process.stderr, label ? `${color.dim(label)} ${color.cyan('›')} ` : `${color.dim('…')} `)
}
