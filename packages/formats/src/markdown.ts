import { getDefaults, Lexer, type MarkedToken, type Token, Tokenizer } from 'marked'

export type { MarkedToken, Token }

/** A stretch of text, from `start` up to but not including `end`. */
export interface Span {
  start: number
  end: number
}

/** A fenced code block, from the start of its first line to the end of its last. */
export interface Fence extends Span {
  code: string
  closed: boolean
}

const DEEPEST = 16
/** Inline code comes first and is passed over: `[[ -f x ]]` in a shell and `[[bin]]` in TOML are no links. */
const CODE_OR_LINK = /(``?)[^\n]+?\1|\[\[([^[\]\n]{1,120})\]\]/g

/** Leaves deep quotes and lists unread, since the library would run out of stack on them. */
class ShallowLexer extends Lexer {
  #depth = 0

  override blockTokens(text: string, tokens: Token[] = [], clipped = false): Lexer['tokens'] {
    if (++this.#depth <= DEEPEST) super.blockTokens(text, tokens, clipped)
    this.#depth--
    return tokens as Lexer['tokens']
  }
}

/** The blocks of a Markdown text, whose `raw` hold all of its lines. Their inline marks are not read. */
export function blocksOf(text: string): MarkedToken[] {
  // The library drops a repeated link definition, so definitions are left as paragraphs.
  const tokenizer = Object.assign(new Tokenizer(), { def: () => undefined })
  return new ShallowLexer({ ...getDefaults(), tokenizer }).blockTokens(text.replace(/\r\n?/g, '\n')) as MarkedToken[]
}

/** The blocks of a Markdown text with their inline marks. HTML in it is plain text. Throws on endless nesting. */
export function tokensOf(text: string): Token[] {
  const tokenizer = Object.assign(new Tokenizer(), { html: () => undefined, tag: () => undefined })
  return new Lexer({ ...getDefaults(), tokenizer }).lex(text)
}

/** In order, with those in lists and quotes. */
export function findFences(text: string): Fence[] {
  if (!/```|~~~/.test(text)) return []
  const lines = [...text.matchAll(/(?<![^\r\n])(?!(?<=\r)\n)[^\r\n]*/g)]
  const fences: Fence[] = []
  const visit = (tokens: Token[], firstLine: number): void => {
    let line = firstLine
    for (const token of tokens as MarkedToken[]) {
      if (token.type === 'list') visit(token.items, line)
      if (token.type === 'list_item' || token.type === 'blockquote') visit(token.tokens, line)
      if (token.type === 'code' && token.codeBlockStyle !== 'indented') {
        const last = lines[line + count(token.raw.trimEnd(), /\n/g)]
        const end = last ? last.index + last[0].length : text.length
        const closed = count(token.raw, /\S.*/g) > count(token.text, /\S.*/g) + 1
        fences.push({ start: lines[line]?.index ?? end, end, code: token.text, closed })
      }
      line += count(token.raw, /\n/g)
    }
  }
  visit(blocksOf(text), 0)
  return fences
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0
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

/** Puts what `render` gives in place of each `[[link]]` outside code. */
export function replaceLinks(text: string, render: (title: string) => string): string {
  const fences = findFences(text)
  return text.replace(CODE_OR_LINK, (whole, _ticks, title: string | undefined, offset: number) =>
    title?.trim() && !spanAt(fences, offset) ? render(title.trim()) : whole,
  )
}

export function linksOf(text: string): string[] {
  const titles: string[] = []
  replaceLinks(text, (title) => String(titles.push(title)))
  return [...new Set(titles)]
}
