import { blocksOf, findFences } from '@tenuto/formats/markdown'
import stringWidth from 'string-width'
import wrapAnsi from 'wrap-ansi'
import { color } from './output.ts'
import { printable } from './printable.ts'
import { GAP, table } from './table.ts'

const TABLE_ROW = /^ {0,3}\|/
const WIDEST = 120
/** The rest of a longer table is shown as it was written. */
const MOST_ROWS = 200

const NARROWEST = 8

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

/**
 * Lays the rows of a Markdown table out in columns, wrapping cells so that no word is lost. Null if they are no table,
 * or have more columns than fit.
 */
export function markdownTable(lines: string[], width: number, style: (cell: string) => string): string | null {
  const [parsed] = blocksOf(lines.join('\n').replaceAll('\t', ' '))
  // Markdown drops the cells that a row has beyond its heading's.
  if (parsed?.type !== 'table' || lines.some((line) => hasMoreCells(line, parsed.header.length))) return null
  const head = parsed.header.map(({ text }) => color.bold(style(text)))
  const rows = [head, ...parsed.rows.map((row) => row.map(({ text }) => style(text)))]
  const widths = fitColumns(rows, width)
  if (!widths) return null
  const [heading = [], ...wrapped] = rows.map((row) => wrapRow(row, widths))
  const underline = widths.map((columns) => color.dim('─'.repeat(columns)))
  const right = parsed.align.flatMap((side, at) => (side === 'right' ? at : []))
  return table([...heading, underline, ...wrapped.flat()], { right })
}

function hasMoreCells(line: string, columns: number): boolean {
  return (line.match(/(?<!\\)\|(?=\s*\S)/g)?.length ?? 0) > columns
}

/** The widest columns give way first. */
function fitColumns(rows: string[][], width: number): number[] | null {
  const wanted: number[] = []
  for (const row of rows)
    for (const [at, cell] of row.entries()) wanted[at] = Math.max(wanted[at] ?? 1, stringWidth(cell))
  for (let widest = width; widest >= NARROWEST; widest--) {
    const widths = wanted.map((columns) => Math.min(columns, widest))
    if (widths.reduce((sum, columns) => sum + GAP.length + columns) <= width) return widths
  }
  return null
}

/** One row as several, each with a line of every cell. */
function wrapRow(row: string[], widths: number[]): string[][] {
  const cells = widths.map((columns, at) => wrapAnsi(row[at] ?? '', columns, { hard: true }).split('\n'))
  const height = Math.max(...cells.map((lines) => lines.length))
  return Array.from({ length: height }, (_, line) => cells.map((lines) => lines[line] ?? ''))
}
