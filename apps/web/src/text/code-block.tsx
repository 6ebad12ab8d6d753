import { createElement, type ReactNode } from 'react'
import { CopyButton } from '../kit/copy.tsx'
import { type Token, useHighlight } from './highlight.ts'
import { languageOf } from './languages.ts'

export function CodeBlock({ code, name }: { code: string; name: string }): ReactNode {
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
