/** A stretch of text, from `start` up to but not including `end`. */
export interface Span {
  start: number
  end: number
}

export interface Fence extends Span {
  code: string
}

const FENCE_LINE = /^[ \t]*(`{3,}|~{3,})([^`\n]*)$/gm

/** Fenced code blocks, each from its opening line to the end of its closing one. */
export function findFences(text: string): Fence[] {
  const fences: Fence[] = []
  let open: { start: number; codeStart: number; marker: string } | undefined
  for (const { 0: line, 1: marker = '', 2: info = '', index } of text.matchAll(FENCE_LINE)) {
    if (!open) {
      open = { start: index, codeStart: index + line.length, marker }
    } else if (marker.startsWith(open.marker) && !info.trim()) {
      fences.push({ start: open.start, end: index + line.length, code: text.slice(open.codeStart, index) })
      open = undefined
    }
  }
  return fences
}

/** Inline code, each with its backticks. */
export function findCodeSpans(text: string): Span[] {
  return [...text.matchAll(/(?<!`)(`{1,3})(?!`)[^\n]{1,2000}?(?<!`)\1(?!`)/g)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }))
}

/** The one of `spans`, which are in order and apart, that holds `offset`. */
export function spanAt<Found extends Span>(spans: Found[], offset: number): Found | undefined {
  let low = 0
  let high = spans.length
  while (low < high) {
    const middle = (low + high) >> 1
    const span = spans[middle]
    if (!span || offset < span.start) high = middle
    else if (offset >= span.end) low = middle + 1
    else return span
  }
  return undefined
}
