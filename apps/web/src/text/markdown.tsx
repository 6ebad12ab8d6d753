import { Image } from 'lucide-react'
import { createElement, memo, type ReactNode, useMemo } from 'react'
import ReactMarkdown, { type Components, type Options } from 'react-markdown'
import remarkGfm from 'remark-gfm'
import { CopyButton } from '../kit/copy.tsx'
import { Scroller } from '../kit/fold.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { splitBlocks } from './blocks.ts'
import { languageOf, type Token, useHighlight } from './highlight.ts'
import { Outward } from './outward.tsx'

const COMPONENTS: Components = {
  a: Outward,
  // Loading an image would tell its server that, and when, the reply was read.
  img: ({ src, alt }) => (
    <Outward href={typeof src === 'string' ? src : ''}>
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
  pre: ({ node }) => {
    const [code] = node?.children ?? []
    if (code?.type !== 'element') return null
    const text = code.children.map((child) => (child.type === 'text' ? child.value : '')).join('')
    const name = String(code.properties.className ?? '').replace('language-', '')
    return <CodeBlock code={text.replace(/\n$/, '')} name={name} />
  },
}

/** Further plugins and components. Keep its identity stable, or all the text is parsed again. */
export type MarkdownExtension = Pick<Options, 'rehypePlugins' | 'components'>

interface MarkdownProps {
  text: string
  extension?: MarkdownExtension
}

/** The parser takes seconds over a longer block, so one is shown as it is. */
const LONGEST_BLOCK = 50_000

const Block = memo(function Block({ text, extension }: MarkdownProps): ReactNode {
  if (text.length > LONGEST_BLOCK) return <p className="whitespace-pre-wrap">{text}</p>
  return (
    <ReactMarkdown
      remarkPlugins={[remarkGfm]}
      rehypePlugins={extension?.rehypePlugins}
      components={extension ? { ...COMPONENTS, ...extension.components } : COMPONENTS}
    >
      {text}
    </ReactMarkdown>
  )
})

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
