import { createElement, Fragment } from 'react'
import { renderToStaticMarkup } from 'react-dom/server'
import { expect, test } from 'vitest'
import { linkCitations } from '../src/flows/citation-links.ts'
import { splitBlocks } from '../src/text/blocks.ts'
import { treeOf } from '../src/text/tree.ts'

const draw = ({ tagName, value, properties, children }) =>
  value ?? createElement(tagName ? `x-${tagName}` : Fragment, properties, ...children.map(draw))

function html(text: string, transform = (_tree) => {}) {
  const tree = treeOf(text)
  transform(tree)
  return renderToStaticMarkup(draw(tree)).replace(/(<\/?)x-/g, '$1')
}

test.each([
  [
    '# A *b* **c** ~~d~~ `<e> &amp;`',
    '<h1>A <em>b</em> <strong>c</strong> <del>d</del> <code>&lt;e&gt; &amp;amp;</code></h1>',
  ],
  ['<script>\n*a*\n</script> <b onclick=x>', '<p>&lt;script&gt;\n<em>a</em>\n&lt;/script&gt; &lt;b onclick=x&gt;</p>'],
  ['&copy; &#65; &nothing; \\&amp; \\*a*', '<p>© A &amp;nothing; &amp;amp; *a*</p>'],
  ['3. a\n4. b', '<ol start="3"><li>a</li><li>b</li></ol>'],
  ['- [x] a', '<ul><li class="task-list-item"><input checked=""></input> a</li></ul>'],
  [
    '[a][1] https://b.example\n\n[1]: /c?d&amp;e',
    '<p><a href="/c?d&amp;e">a</a> <a href="https://b.example">https://b.example</a></p>',
  ],
  ['```ts title\n<a>\n```', '<pre code="&lt;a&gt;" name="ts"></pre>'],
  [
    'a | b\n--|--:\n1 | 2',
    '<table><thead><tr><th>a</th><th style="text-align:right">b</th></tr></thead><tbody><tr><td>1</td><td style="text-align:right">2</td></tr></tbody></table>',
  ],
])('%j is drawn', (text, markup) => {
  expect(html(text)).toBe(markup)
})

test.each(['> '.repeat(100), '> '.repeat(10_000), '*'.repeat(400)])(
  'what nests without end is shown as written: %#',
  (marks) => {
    const text = `${marks}deep${marks}`
    expect(treeOf(text).children).toMatchObject([{ tagName: 'p', children: [{ value: text }] }])
  },
)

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
  const markup = html('`src/a.ts:3` (a.ts:3), my docs/b.md:1-4, src/a.ts:30, at 10:3\n\n```\nsrc/a.ts:3\n```', (tree) =>
    linkCitations(tree, citations),
  )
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
  const markup = html(text, (tree) => linkCitations(tree, citations))
  const links = [...markup.matchAll(/<data value="(\d)">(.*?)</g)].map(([, index, text]) => `${index} ${text}`)
  expect(links).toEqual(['0 a.ts:3', '1 10-12', '1 here', '2 a.ts:3', '0 it'])
})
