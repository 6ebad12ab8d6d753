import { createElement } from 'react'
import { renderToStaticMarkup } from 'react-dom/server'
import Markdown from 'react-markdown'
import { expect, test } from 'vitest'
import { linkCitations } from '../src/flows/citation-links.ts'
import { splitBlocks } from '../src/text/blocks.ts'

const html = (text: string, more = {}) => renderToStaticMarkup(createElement(Markdown, more, text))

const REPLY = [
  '# Title\n\nA paragraph.\n\n1. one\n\n   ```sh\n   ls\n\n   pwd\n   ```\n\n2. two\n\n',
  '````md\n```\n\ninner\n```\n````\n\n```not a fence``` here\n\n- ~~~\n  a\n\n  b\n  ~~~\n\n> quote\n\nThe end.\n',
].join('')

test('every beginning of a reply reads the same in pieces as whole', () => {
  const squeeze = (markup: string) => markup.replace(/\n+</g, '<')
  expect(splitBlocks(REPLY).length).toBeGreaterThan(4)
  for (let length = 0; length <= REPLY.length; length++) {
    const text = REPLY.slice(0, length)
    expect(
      squeeze(
        splitBlocks(text)
          .map((block) => html(block))
          .join(''),
      ),
      text,
    ).toBe(squeeze(html(text)))
  }
})

test('a reply with a link definition stays whole', () => {
  expect(splitBlocks('See [this].\n\n[this]: https://example.com')).toHaveLength(1)
})

test('citations are linked by whole or short path, and not in code blocks', () => {
  const citations = [
    { path: 'src/a.ts', line: 3, end_line: null },
    { path: 'my docs/b.md', line: 1, end_line: 4 },
  ]
  const rehypePlugins = [() => (tree) => linkCitations(tree, citations)]
  const markup = html('`src/a.ts:3` (a.ts:3), my docs/b.md:1-4, src/a.ts:30, at 10:3\n\n```\nsrc/a.ts:3\n```', {
    rehypePlugins,
  })
  const links = [...markup.matchAll(/<data value="(\d)">(.*?)</g)].map(([, index, text]) => `${index} ${text}`)
  expect(links).toEqual(['0 src/a.ts:3', '0 a.ts:3', '1 my docs/b.md:1-4'])
})

test('each part of a list is linked, as is a Markdown link, and a misquotation is told from a sound citation', () => {
  const citations = [
    { path: 'src/a.ts', line: 3, end_line: null, status: 'verified' },
    { path: 'src/a.ts', line: 10, end_line: 12, status: 'verified' },
    { path: 'src/a.ts', line: 3, end_line: null, status: 'quote_mismatch' },
  ]
  const text =
    '`a.ts:3, 10-12`, [here](src/a.ts#L10-L12), `a.ts:3` "no" **[⚠ unverified: quote mismatch]**, [it](a.ts:3)'
  const markup = html(text, { rehypePlugins: [() => (tree) => linkCitations(tree, citations)] })
  const links = [...markup.matchAll(/<data value="(\d)">(.*?)</g)].map(([, index, text]) => `${index} ${text}`)
  expect(links).toEqual(['0 a.ts:3', '1 10-12', '1 here', '2 a.ts:3', '0 it'])
})
