import {
  type Alias,
  type Document,
  isAlias,
  isCollection,
  isPair,
  isScalar,
  Lexer,
  LineCounter,
  type Node,
  Parser,
  parseDocument,
  type SchemaOptions,
  visit,
  type YAMLError,
} from 'yaml'

export const DEEPEST = 32
/** The library's check for repeated keys takes time by the square of this. */
export const MOST_TOKENS = 20_000
const TOO_DEEP = `it is nested more than ${DEEPEST} levels deep`
/** A function, since the first number that is formatted costs a start 15 ms. */
const tooLong = (): string => `it has more than ${MOST_TOKENS.toLocaleString('en')} keys, values and marks`

interface Fault {
  offset: number
  message: string
}

export type ParsedYaml =
  { document: Document; lineAt(offset: number): number; problem: null } | { problem: { line: number; message: string } }

/** A document that is safe to walk and to convert, or its first problem: later ones are mostly that one's echoes. */
export function parseYaml(text: string, options: SchemaOptions = {}): ParsedYaml {
  const refuse = ({ offset, message }: Fault): ParsedYaml => ({
    problem: { line: text.slice(0, offset).split('\n').length, message },
  })
  const excess = measureText(text)
  if (excess) return refuse(excess)
  const lineCounter = new LineCounter()
  const document = parseDocument(text, { ...options, lineCounter, prettyErrors: false, logLevel: 'error' })
  const [syntax] = document.errors
  const isUnread = syntax || isScalar(document.contents)
  const fault = (isUnread && pastingFault(text)) || (syntax ? explain(syntax) : measureAliases(document))
  if (fault) return refuse(fault)
  return { document, lineAt: (offset) => Math.max(1, lineCounter.linePos(offset).line), problem: null }
}

/** Text that was pasted from a web page or a chat fails for reasons that the library's message does not show. */
function pastingFault(text: string): Fault | null {
  if (text.trimStart().startsWith('```'))
    return { offset: text.indexOf('`'), message: 'remove the ``` lines around it' }
  const offset = text.search(/^[ -]*(?:[\w-]+:)?\u00a0/m)
  return offset < 0 ? null : { offset, message: 'type plain spaces for the no-break ones here' }
}

function explain({ pos: [offset], code, message }: YAMLError): Fault {
  return { offset, message: code === 'BLOCK_AS_IMPLICIT_KEY' ? `${message}; quote a value that holds ": "` : message }
}

/** The library composes by recursion, and running out of stack there can end the process instead of throwing. */
function measureText(text: string): Fault | null {
  const parser = new Parser()
  let tokens = 0
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token))
    // Besides the open collections, the stack holds the document and at most one scalar.
    if (parser.stack.length > DEEPEST + 2) return { offset: parser.offset, message: TOO_DEEP }
    if (++tokens > MOST_TOKENS) return { offset: parser.offset, message: tooLong() }
  }
  return null
}

/** Holds the document to the same limits with its aliases written out, which also stops one that holds itself. */
function measureAliases(document: Document): Fault | null {
  const targets = targetsOf(document)
  const open: { node: unknown; depth: number; offset: number }[] = [{ node: document.contents, depth: 0, offset: 0 }]
  for (const { node, depth, offset } of open) {
    if (depth > DEEPEST) return { offset, message: TOO_DEEP }
    if (open.length > MOST_TOKENS) return { offset, message: `with its aliases written out, ${tooLong()}` }
    if (isAlias(node)) {
      const at = node.range?.[0] ?? offset
      if (!targets.get(node))
        return { offset: at, message: `there is no anchor for *${node.source}; quote it if it is text` }
      open.push({ node: targets.get(node), depth, offset: at })
    } else if (isPair(node)) {
      open.push({ node: node.key, depth, offset }, { node: node.value, depth, offset })
    } else if (isCollection(node)) {
      for (const item of node.items) open.push({ node: item, depth: depth + 1, offset })
    }
  }
  return null
}

/** In one pass, where `Alias.resolve` takes one for each alias. */
function targetsOf(document: Document): Map<Alias, Node | undefined> {
  const anchors = new Map<string, Node>()
  const targets = new Map<Alias, Node | undefined>()
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source))
      else if (node.anchor) anchors.set(node.anchor, node)
    },
  })
  return targets
}
