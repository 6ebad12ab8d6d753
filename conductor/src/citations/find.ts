import { type Fence, findFences, spanAt } from '@tenuto/formats'
import type { FileIndex } from './paths.ts'

export interface FoundCitation {
  path: string
  line: number
  endLine: number | null
  quote: string | null
  /** Where a mark can go without breaking the Markdown around it. */
  markAt: number
  /** Inside a code block, whose text is left alone; its mark goes below the block. */
  fenced: boolean
}

interface Quotation {
  text: string
  end: number
  block: boolean
}

/** `:12`, `:12-20`, a link's `#L12` or a compiler's `:12:5`, but not the start of a version, a word or a URL's path. */
const LINES = /(?::L?|#L)(\d{1,15})(?:[-–]L?(\d{1,15})|:\d+)?(?![\p{L}\d]|[./]\d|\/\p{L}+(?:\s|$))/gu
/** The rest of `a.ts:3, 10-12`. Only the end of inline code tells it from a sentence that goes on with a number. */
const MORE_LINES = /^(?:, ?\d{1,15}(?:[-–]\d{1,15})?){1,20}(?=`)/
/** Each colon and number takes a search for its path, so only this many are looked at. */
export const MOST_PLACES = 10_000
const LONGEST_PATH = 500
const LONGEST_QUOTATION = 4000

const CODE_SPAN = /(?<!`)(`{1,3})(?!`)[^\n]{1,2000}?(?<!`)\1(?!`)/g
const LEAD = '^[*_)]{0,3} ?(?:(?:,? ?(?:which )?(?:says|reads|contains):?|[:(—–-]) ?)?'
const IN_QUOTES = new RegExp(`${LEAD}(?:"((?:\\\\.|[^"\\\\\\n])+)"|“([^”\\n]+)”)`)
/** Inline code that runs on into a sentence is that sentence's subject, not a quotation. */
const IN_BACKTICKS = new RegExp(`${LEAD}(\`{1,2})(?!\`)((?:(?!\\1).)+)\\1(?= ?(?:[.,;)|\\r\\n]|and\\b|$))`)
const BEFORE_BLOCK = /^[*_)]{0,3}(?: (?:says|reads))?:?[ \t]*(?:\r?\n){1,2}/
const BLOCK_QUOTE = /^(?:[ \t]*>.*(?:\r?\n|$))+/

/** The citations in a Markdown text, in order. */
export function findCitations(text: string, index: FileIndex): FoundCitation[] {
  const fences = findFences(text).filter(({ closed }) => closed)
  const codeSpans = [...text.matchAll(CODE_SPAN)].map(({ 0: code, index: start }) => ({
    start,
    end: start + code.length,
  }))
  const found: FoundCitation[] = []
  let quotedUntil = 0
  for (const match of placesIn(text).slice(0, MOST_PLACES)) {
    const path = match.index < quotedUntil ? null : pathBefore(text, match.index, index)
    if (path === null) continue
    const place = { path, line: Number(match[1]), endLine: match[2] ? Number(match[2]) : null }
    const fence = spanAt(fences, match.index)
    if (fence) {
      found.push({ ...place, quote: null, markAt: fence.end, fenced: true })
      continue
    }
    const linesEnd = match.index + match[0].length
    const end = afterLink(text, spanAt(codeSpans, match.index)?.end ?? linesEnd)
    const more = moreLines(text, linesEnd)
    // Which of several places a quotation is from is not known.
    const quotation = more.length === 0 ? quotationAfter(text, end, fences, index) : null
    quotedUntil = quotation?.end ?? 0
    const markAt = quotation && !quotation.block ? quotation.end : end
    for (const lines of [place, ...more]) {
      found.push({ path, ...lines, quote: quotation?.text ?? null, markAt, fenced: false })
    }
  }
  return found
}

function moreLines(text: string, offset: number): Pick<FoundCitation, 'line' | 'endLine'>[] {
  const list = MORE_LINES.exec(text.slice(offset, offset + LONGEST_PATH))?.[0] ?? ''
  return [...list.matchAll(/(\d+)(?:[-–](\d+))?/g)].map(([, from, to]) => ({
    line: Number(from),
    endLine: to ? Number(to) : null,
  }))
}

/** Steps out of the target of a Markdown link, as in `[a.ts](src/a.ts:3)`. */
function afterLink(text: string, offset: number): number {
  const isTarget = text[offset] === ')' && /\]\([^\s()]*$/.test(text.slice(Math.max(0, offset - LONGEST_PATH), offset))
  return isTarget ? offset + 1 : offset
}

/** Whether `findCitations` stops short of the text's end. */
export function hasTooManyPlaces(text: string): boolean {
  return placesIn(text).length > MOST_PLACES
}

function placesIn(text: string): RegExpExecArray[] {
  const places: RegExpExecArray[] = []
  for (const match of text.matchAll(LINES)) if (places.push(match) > MOST_PLACES) break
  return places
}

function pathBefore(text: string, offset: number, index: FileIndex): string | null {
  const before = text.slice(Math.max(0, offset - LONGEST_PATH), offset)
  return index.pathAtEnd(before.slice(before.lastIndexOf('\n') + 1))
}

/** Quoted text or code straight after a citation, or a block under a line that the citation ends. */
function quotationAfter(text: string, offset: number, fences: Fence[], index: FileIndex): Quotation | null {
  const rest = text.slice(offset, offset + LONGEST_QUOTATION)
  const inline = IN_QUOTES.exec(rest) ?? IN_BACKTICKS.exec(rest)
  if (inline) {
    const quoted = inline[2] ?? inline[1] ?? ''
    return isCitation(quoted, index) ? null : { text: quoted, end: offset + inline[0].length, block: false }
  }
  const gap = BEFORE_BLOCK.exec(rest)?.[0].length
  if (gap === undefined) return null
  const fence = spanAt(fences, offset + gap)
  if (fence) return { text: fence.code, end: fence.end, block: true }
  const block = BLOCK_QUOTE.exec(rest.slice(gap))?.[0]
  if (!block) return null
  const quoted = block.replace(/^[ \t]*> ?`?|`(?=\r?$)/gm, '')
  return { text: quoted, end: offset + gap + block.length, block: true }
}

function isCitation(text: string, index: FileIndex): boolean {
  return [...text.matchAll(LINES)].some(
    (match) => match.index + match[0].length === text.length && pathBefore(text, match.index, index) !== null,
  )
}
