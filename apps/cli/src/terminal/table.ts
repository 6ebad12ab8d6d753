import truncate from 'cli-truncate'
import stringWidth from 'string-width'
import { color } from './output.ts'

interface TableOptions {
  head?: string[]
  /** The columns, by position, that hold numbers. */
  right?: number[]
  /** The column that is cut short when the terminal is too narrow. */
  elastic?: number
}

export const GAP = '  '
const NARROWEST = 16

/** Aligned columns with no borders. Cells may be coloured. */
export function table(body: string[][], { head, right = [], elastic }: TableOptions = {}): string {
  const rows = [...(head ? [head.map(color.dim)] : []), ...body].map((row) => row.map(flatten))
  const widths: number[] = []
  for (const row of rows)
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, stringWidth(cell))
  const excess = widths.reduce((sum, width) => sum + width + GAP.length, 0) - (process.stdout.columns || Infinity)
  if (elastic !== undefined && excess > 0) {
    const wanted = widths[elastic] ?? 0
    widths[elastic] = Math.min(wanted, Math.max(NARROWEST, wanted - excess))
  }
  const fit = (cell: string, at: number): string => {
    const width = widths[at] ?? 0
    const text = stringWidth(cell) > width ? truncate(cell, width) : cell
    const padding = ' '.repeat(Math.max(0, width - stringWidth(text)))
    return right.includes(at) ? padding + text : text + padding
  }
  return rows.map((row) => row.map(fit).join(GAP).trimEnd()).join('\n')
}

/** Labels beside their values. One with no value is left out. */
export function fields(values: Record<string, string | null | undefined>): string {
  return table(Object.entries(values).flatMap(([label, value]) => (value ? [[color.dim(label), value]] : [])))
}

function flatten(cell: string): string {
  return cell.replace(/[\n\t]+/g, ' ')
}
