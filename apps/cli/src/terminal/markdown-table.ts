import { blocksOf } from '@tenuto/formats/markdown'
import stringWidth from 'string-width'
import wrapAnsi from 'wrap-ansi'
import { color } from './output.ts'
import { GAP, table } from './table.ts'

const NARROWEST = 8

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
