import type { Citation } from '@tenuto/contracts'

/** What is used of a node of the HTML tree that Markdown becomes. */
export interface HtmlNode {
  type: string
  tagName?: string
  value?: string
  properties?: Record<string, unknown>
  children?: HtmlNode[]
}

const LINES = /:L?(\d+)(?:[-–]L?(\d+))?/g
const LAST_WORD = /[^\s"'“(]*$/

/** Wraps each of `citations` where the text names it, in a `data` element whose value is its index. */
export function linkCitations(node: HtmlNode, citations: Citation[]): void {
  if (!node.children || node.tagName === 'pre' || node.tagName === 'a') return
  node.children = node.children.flatMap((child) => {
    if (child.type === 'text') return splitText(child.value ?? '', citations)
    linkCitations(child, citations)
    return child
  })
}

function splitText(text: string, citations: Citation[]): HtmlNode[] {
  const nodes: HtmlNode[] = []
  let copied = 0
  for (const match of text.matchAll(LINES)) {
    const before = text.slice(Math.max(copied, match.index - 500), match.index)
    const atLines = citations.filter(
      ({ line, end_line }) => line === Number(match[1]) && end_line === (Number(match[2]) || null),
    )
    const found = citationEnding(before, atLines)
    if (!found) continue
    const [start, end] = [match.index - found.written.length, match.index + match[0].length]
    const children = [{ type: 'text', value: text.slice(start, end) }]
    nodes.push({ type: 'text', value: text.slice(copied, start) })
    nodes.push({ type: 'element', tagName: 'data', properties: { value: citations.indexOf(found.citation) }, children })
    copied = end
  }
  return [...nodes, { type: 'text', value: text.slice(copied) }]
}

/** A path may be written in full, or by its last parts alone. The longest that fits is meant. */
function citationEnding(before: string, citations: Citation[]): { citation: Citation; written: string } | undefined {
  const [whole] = citations.filter(({ path }) => before.endsWith(path)).sort((a, b) => b.path.length - a.path.length)
  if (whole) return { citation: whole, written: whole.path }
  const written = LAST_WORD.exec(before)?.[0] ?? ''
  const citation = citations.find(({ path }) => path.endsWith(`/${written}`))
  return citation && { citation, written }
}
