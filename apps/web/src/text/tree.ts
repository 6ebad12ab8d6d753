import { type MarkedToken, type Token, tokensOf } from '@tenuto/formats/markdown'
import { decodeNamedCharacterReference } from 'decode-named-character-reference'

/** An element, or with a `value` a piece of text. */
export interface HtmlNode {
  tagName?: string
  value?: string
  properties?: Record<string, unknown>
  children?: HtmlNode[]
}

/** Browsers give up on a page that nests without end. */
const DEEPEST = 64

/** The elements that a Markdown text becomes, under a root with no tag. What nests too deeply is shown as written. */
export function treeOf(text: string): HtmlNode {
  try {
    return { children: nodesOf(tokensOf(text), 0) }
  } catch {
    return { children: [element('p', [{ value: text }], { className: 'whitespace-pre-wrap' })] }
  }
}

function nodesOf(tokens: Token[], depth: number): HtmlNode[] {
  if (depth > DEEPEST) throw new RangeError('The text nests too deeply.')
  return (tokens as MarkedToken[]).flatMap((token) => nodeOf(token, (inner) => nodesOf(inner, depth + 1)))
}

function nodeOf(token: MarkedToken, inside: (tokens: Token[]) => HtmlNode[]): HtmlNode | HtmlNode[] {
  switch (token.type) {
    case 'text':
      return token.tokens ? inside(token.tokens) : { value: decode(token.text) }
    case 'escape':
    case 'html':
      return { value: token.text }
    case 'paragraph':
      return element('p', inside(token.tokens))
    case 'heading':
      return element(`h${token.depth}`, inside(token.tokens))
    case 'blockquote':
    case 'strong':
    case 'em':
    case 'del':
      return element(token.type, inside(token.tokens))
    case 'br':
    case 'hr':
      return element(token.type, [])
    case 'codespan':
      return element('code', [{ value: token.text }])
    case 'code':
      return element('pre', [], { code: token.text, name: token.lang?.split(/\s/)[0] ?? '' })
    case 'link':
      return element('a', inside(token.tokens), { href: decode(token.href) })
    case 'image':
      return element('img', [], { src: decode(token.href), alt: decode(token.text) })
    case 'checkbox':
      return [element('input', [], { checked: token.checked }), { value: ' ' }]
    case 'list':
      return token.ordered
        ? element('ol', inside(token.items), { start: token.start })
        : element('ul', inside(token.items))
    case 'list_item':
      return element('li', inside(token.tokens), token.task ? { className: 'task-list-item' } : {})
    case 'table': {
      const row = (tag: string, cells: typeof token.header): HtmlNode =>
        element(
          'tr',
          cells.map(({ tokens, align }) => element(tag, inside(tokens), { style: { textAlign: align } })),
        )
      const body = token.rows.map((cells) => row('td', cells))
      return element('table', [element('thead', [row('th', token.header)]), element('tbody', body)])
    }
    case 'space':
    case 'def':
      return []
  }
}

function element(tagName: string, children: HtmlNode[], properties: Record<string, unknown> = {}): HtmlNode {
  return { tagName, properties, children }
}

function decode(text: string): string {
  return text.replace(/&([a-z][a-z\d]{1,31});/gi, (written, name) => decodeNamedCharacterReference(name) || written)
}
