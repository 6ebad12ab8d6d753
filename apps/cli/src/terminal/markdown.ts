import wrapAnsi from 'wrap-ansi'
import { color } from './output.ts'
import { printable } from './printable.ts'

const FENCE = /^\s*(`{3,}|~{3,})/
const WIDEST = 120

/** Styles Markdown a line at a time, so that a reply can be shown while it streams. No character of code is changed. */
export class MarkdownLines {
  #fence: string | null = null

  /** A finished line. */
  take(line: string): string {
    const styled = this.preview(line)
    const fence = FENCE.exec(line)?.[1]
    if (fence && this.#fence === null) this.#fence = fence
    else if (this.#fence && fence?.startsWith(this.#fence)) this.#fence = null
    return styled
  }

  /** A line that may still grow. */
  preview(raw: string): string {
    const line = printable(raw)
    if (FENCE.test(line)) return color.dim(line)
    if (this.#fence !== null || /^( {4}|\t|\s*\|)/.test(line)) return line
    const margin = /^\s*(?:[-*+>] |\d+\. )?/.exec(line)?.[0] ?? ''
    const rest = line.slice(margin.length)
    const body = /^#{1,6} /.test(rest) ? color.bold(inline(rest)) : inline(rest)
    const width = Math.max(20, Math.min(process.stdout.columns || WIDEST, WIDEST) - margin.length)
    return margin + wrapAnsi(body, width).replaceAll('\n', `\n${' '.repeat(margin.length)}`)
  }
}

/** A whole document: styled for a terminal, and untouched for a pipe. */
export function markdown(text: string): string {
  if (!process.stdout.isTTY) return text
  const lines = new MarkdownLines()
  return text
    .split('\n')
    .map((line) => lines.take(line))
    .join('\n')
}

function inline(text: string): string {
  return text.replace(/`([^`]+)`|(?<![\w/])\*\*([^\s*][^*]*)\*\*/g, (_, code?: string, strong = '') =>
    code ? color.cyan(code) : color.bold(inline(strong)),
  )
}
