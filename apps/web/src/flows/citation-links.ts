import type { Citation } from '@tenuto/contracts'
import type { HtmlNode } from '../text/tree.ts'

const LINES = /(?::L?|#L)(\d+)(?:[-–]L?(\d+))?/g
/** The rest of `a.ts:3, 10-12`. */
const MORE_LINES = /(, ?)(\d+)(?:[-–](\d+))?/gy
const LAST_WORD = /[^\s"'“(]*$/
const MISQUOTED = '[⚠ unverified: quote mismatch]'

/** Wraps each of `citations` where the text names it, in a `data` element whose value is its index. */
export function linkCitations(tree: HtmlNode, citations: Citation[]): void {
  link(tree, citations)
  // The same lines may be quoted well in one place and badly in another. Only the mark that follows tells which.
  let last: Record<string, unknown> | undefined
  for (const { tagName, properties, value } of descendants(tree)) {
    if (tagName === 'data') last = properties
    const cited = value === MISQUOTED && citations[Number(last?.value)]
    if (!cited || !last) continue
    const twin = atLines(citations, cited.line, cited.end_line).find(
      ({ path, status }) => path === cited.path && status === 'quote_mismatch',
    )
    if (twin) last.value = citations.indexOf(twin)
    last = undefined
  }
}

function descendants(node: HtmlNode): HtmlNode[] {
  return [node, ...(node.children ?? []).flatMap(descendants)]
}

function link(node: HtmlNode, citations: Citation[]): void {
  const href = node.tagName === 'a' ? String(node.properties?.href) : ''
  if (!node.children || /^(https?|mailto):/i.test(href)) return
  const target = splitText(href.replaceAll('%20', ' '), citations, false).find(({ tagName }) => tagName === 'data')
  if (target) {
    Object.assign(node, { tagName: 'data', properties: target.properties })
    return
  }
  node.children = node.children.flatMap((child) => {
    if (child.value !== undefined) return splitText(child.value, citations, node.tagName === 'code')
    link(child, citations)
    return child
  })
}

function splitText(text: string, citations: Citation[], isCode: boolean): HtmlNode[] {
  const nodes: HtmlNode[] = []
  let copied = 0
  const wrap = (citation: Citation, start: number, end: number): void => {
    const children = [{ value: text.slice(start, end) }]
    nodes.push({ value: text.slice(copied, start) })
    nodes.push({ tagName: 'data', properties: { value: citations.indexOf(citation) }, children })
    copied = end
  }
  for (const { 0: lines, 1: from, 2: to, index } of text.matchAll(LINES)) {
    const before = text.slice(Math.max(copied, index - 500), index)
    const found = citationEnding(before, atLines(citations, Number(from), Number(to) || null))
    if (!found) continue
    const end = index + lines.length
    wrap(found.citation, index - found.written.length, end)
    for (const { 0: part, 1: comma = '', 2: from, 3: to, index } of isCode
      ? text.slice(end).matchAll(MORE_LINES)
      : []) {
      const next = atLines(citations, Number(from), Number(to) || null).find(({ path }) => path === found.citation.path)
      if (next) wrap(next, end + index + comma.length, end + index + part.length)
    }
  }
  return [...nodes, { value: text.slice(copied) }]
}

/** One that was misquoted comes last. */
function atLines(citations: Citation[], from: number, to: number | null): Citation[] {
  const rank = ({ status }: Citation): number => Number(status === 'quote_mismatch')
  return citations.filter(({ line, end_line }) => line === from && end_line === to).sort((a, b) => rank(a) - rank(b))
}

/** A path may be written in full, or by its last parts alone. The longest that fits is meant. */
function citationEnding(before: string, citations: Citation[]): { citation: Citation; written: string } | undefined {
  const [whole] = citations.filter(({ path }) => before.endsWith(path)).sort((a, b) => b.path.length - a.path.length)
  if (whole) return { citation: whole, written: whole.path }
  const written = LAST_WORD.exec(before)?.[0] ?? ''
  const citation = citations.find(({ path }) => path.endsWith(`/${written}`))
  return citation && { citation, written }
}
