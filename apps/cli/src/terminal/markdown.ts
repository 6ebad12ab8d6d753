import { findFences } from '@tenuto/formats/markdown'
import wrapAnsi from 'wrap-ansi'
import { markdownTable } from './markdown-table.ts'
import { color } from './output.ts'
import { printable } from './printable.ts'

const TABLE_ROW = /^ {0,3}\|/
const WIDEST = 120
/** The rest of a longer table is shown as it was written. */
const MOST_ROWS = 200

/** Styles Markdown a line at a time, so that a reply can be shown while it streams. No character of code is changed. */
export class MarkdownLines {
  /** What opened the code block that it is in. */
  #fence: string | null = null
  #rows: string[] = []

  /** Whether it keeps this finished line back, as a row of a table whose columns are not known yet. */
  holds(line: string): boolean {
    const isRow = this.#fence === null && TABLE_ROW.test(line) && this.#rows.length < MOST_ROWS
    if (isRow) this.#rows.push(printable(line))
    return isRow
  }

  /** The rows that are kept back, if any, as they would look now. */
  held(): string[] {
    return this.#rows.length > 0 ? [markdownTable(this.#rows, fullWidth(), inline) ?? this.#rows.join('\n')] : []
  }

  /** The same, once their table has ended. */
  release(): string[] {
    const table = this.held()
    this.#rows = []
    return table
  }

  /** A finished line that is not held. */
  take(line: string): string {
    const styled = this.preview(line)
    if (this.#isFence(line)) this.#fence = this.#fence === null ? line.replace(/^[^`~]*/, '') : null
    return styled
  }

  /** A line that may still grow. */
  preview(raw: string): string {
    const line = printable(raw)
    if (this.#isFence(line)) return color.dim(line)
    if (this.#fence !== null || /^( {4}|\t|\s*\|)/.test(line)) return line
    const margin = /^\s*(?:[-*+>] |\d+\. )?/.exec(line)?.[0] ?? ''
    const rest = line.slice(margin.length)
    const body = /^#{1,6} /.test(rest) ? color.bold(inline(rest)) : inline(rest)
    const width = Math.max(20, fullWidth() - margin.length)
    return margin + wrapAnsi(body, width).replaceAll('\n', `\n${' '.repeat(margin.length)}`)
  }

  /** Whether the line opens a code block, or closes the open one. */
  #isFence(line: string): boolean {
    const [fence] = findFences(`${this.#fence ?? ''}\n${line.trim()}`)
    return this.#fence === null ? fence !== undefined && !/^[^`~]*>/.test(line) : fence?.closed === true
  }
}

/** A whole document: styled for a terminal, and untouched for a pipe. */
export function markdown(text: string): string {
  if (!process.stdout.isTTY) return text
  const lines = new MarkdownLines()
  const styled = text.split('\n').flatMap((line) => (lines.holds(line) ? [] : [...lines.release(), lines.take(line)]))
  return [...styled, ...lines.release()].join('\n')
}

function fullWidth(): number {
  return Math.min(process.stdout.columns || WIDEST, WIDEST)
}

function inline(text: string): string {
  return text.replace(/`([^`]+)`|(?<![\w/])\*\*([^\s*][^*]*)\*\*/g, (_, code?: string, strong = '') =>
    code ? color.cyan(code) : color.bold(inline(strong)),
  )
}
