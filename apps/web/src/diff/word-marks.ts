import { diffWordsWithSpace } from 'diff'
import type { Token } from '../text/highlight.ts'
import type { Line } from './lines.ts'

export type MarkedToken = Token & { marked?: boolean }

const LONGEST_LINE = 500
/** Lines that share less than this are different lines, not one that was edited. */
const LEAST_SHARED = 0.4

/** Cuts a line's tokens where its words differ from its partner's, and marks those words. */
export function markWords(tokens: Token[], line: Line): MarkedToken[] {
  const ranges = changedRanges(line)
  if (ranges.length === 0) return tokens
  let offset = 0
  return tokens.flatMap((token) => {
    const start = offset
    offset += token.text.length
    const cuts = [start, ...ranges.flat().filter((cut) => cut > start && cut < offset), offset]
    return cuts.slice(0, -1).map((cut, at) => ({
      color: token.color,
      text: line.content.slice(cut, cuts[at + 1]),
      marked: ranges.some(([from, to]) => cut >= from && cut < to),
    }))
  })
}

function changedRanges({ type, content, partner }: Line): [number, number][] {
  if (partner === undefined || Math.max(content.length, partner.length) > LONGEST_LINE) return []
  const words = type === 'delete' ? diffWordsWithSpace(content, partner) : diffWordsWithSpace(partner, content)
  const ranges: [number, number][] = []
  let offset = 0
  let shared = 0
  for (const { value, added, removed } of words) {
    if (type === 'delete' ? added : removed) continue
    if (added || removed) ranges.push([offset, offset + value.length])
    else shared += value.trim().length
    offset += value.length
  }
  return shared >= LEAST_SHARED * Math.max(content.trim().length, partner.trim().length) ? ranges : []
}
