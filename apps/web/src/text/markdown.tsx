import { Image } from 'lucide-react'
import { createElement, type ElementType, Fragment, memo, type ReactNode, useMemo } from 'react'
import { CopyButton } from '../kit/copy.tsx'
import { Scroller } from '../kit/fold.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { splitBlocks } from './blocks.ts'
import { languageOf, type Token, useHighlight } from './highlight.ts'
import { Outward } from './outward.tsx'
import { type HtmlNode, treeOf } from './tree.ts'

/** What is drawn in place of an element, by its tag. */
type Components = Record<string, ElementType>

const COMPONENTS: Components = {
  a: Outward,
  // Loading an image would tell its server that, and when, the reply was read.
  img: ({ src, alt }) => (
    <Outward href={src}>
      <Image className="mr-1 inline size-3.5" />
      {alt || 'Image'}
    </Outward>
  ),
  input: ({ checked }) => <StatusIcon status={checked ? 'completed' : 'to_do'} />,
  table: ({ children }) => (
    <Scroller label="Table">
      <table>{children}</table>
    </Scroller>
  ),
  pre: CodeBlock,
}

/** Keep its identity stable, or all the text is parsed again. */
export interface MarkdownExtension {
  /** Changes the elements in place, before they are drawn. */
  transform?(tree: HtmlNode): void
  components?: Components
}

interface MarkdownProps {
  text: string
  extension?: MarkdownExtension
}

/** The parser can take long over a longer block, so one is shown as it is. */
const LONGEST_BLOCK = 50_000

const Block = memo(function Block({ text, extension }: MarkdownProps): ReactNode {
  if (text.length > LONGEST_BLOCK) return <p className="whitespace-pre-wrap">{text}</p>
  const tree = treeOf(text)
  extension?.transform?.(tree)
  return draw(tree, { ...COMPONENTS, ...extension?.components })
})

function draw({ tagName, value, properties, children = [] }: HtmlNode, components: Components, key = 0): ReactNode {
  if (value !== undefined) return value
  const inside = children.length > 0 ? children.map((child, at) => draw(child, components, at)) : undefined
  return createElement(tagName ? (components[tagName] ?? tagName) : Fragment, { ...properties, key }, inside)
}

/** An agent's text. HTML in it is shown as text. */
export function Markdown({ text, extension }: MarkdownProps): ReactNode {
  const blocks = useMemo(() => splitBlocks(text), [text])
  return (
    <div className="markdown">{blocks.map((block, key) => createElement(Block, { key, text: block, extension }))}</div>
  )
}

function CodeBlock({ code, name }: { code: string; name: string }): ReactNode {
  const lines = useHighlight(code.split('\n'), languageOf(name))
  return (
    <div className="code-block rounded-lg border bg-sunken">
      <div className="flex items-center justify-between border-b pl-3 text-soft text-xs">
        <span className="truncate">{name || 'text'}</span>
        <CopyButton text={code} label="Copy code" />
      </div>
      <pre className="output px-3 py-2.5">
        {spans(lines.flatMap((tokens, at) => (at === 0 ? tokens : [{ text: '\n' }, ...tokens])))}
      </pre>
    </div>
  )
}

export function spans(tokens: Token[]): ReactNode {
  return tokens.map(({ text, color }, key) => createElement('span', { key, style: { color } }, text))
}
