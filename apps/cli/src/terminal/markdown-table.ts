import stringWidth from 'string-width'
import wrapAnsi from 'wrap-ansi'
import { color } from './output.ts'
import { GAP, table } from './table.ts'

const RULE = /^:?-+:?$/
const NARROWEST = 8

/**
 * Lays the rows of a Markdown table out in columns, wrapping cells so that no word is lost. Null if they are no table,
 * or have more columns than fit.
 */
export function markdownTable(lines: string[], width: number, style: (cell: string) => string): string | null {
  const [head = [], rules, ...body] = lines.map(cellsOf)
  if (!rules?.every((rule) => RULE.test(rule))) return null
  const rows = [head.map((cell) => color.bold(style(cell))), ...body.map((row) => row.map(style))]
  const widths = fitColumns(rows, width)
  if (!widths) return null
  const [heading = [], ...wrapped] = rows.map((row) => wrapRow(row, widths))
  const underline = widths.map((columns) => color.dim('─'.repeat(columns)))
  const right = rules.flatMap((rule, at) => (/^-+:$/.test(rule) ? at : []))
  return table([...heading, underline, ...wrapped.flat()], { right })
}

function cellsOf(line: string): string[] {
  const inner = line.trim().replace(/^\||(?<!\\)\|$/g, '')
  return inner.split(/(?<!\\)\|/).map((cell) => cell.replaceAll('\\|', '|').replaceAll('\t', ' ').trim())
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
