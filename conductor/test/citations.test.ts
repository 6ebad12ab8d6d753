import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkCitations } from '../src/citations/check.ts'
import { filesOf, numbered } from './fixtures.ts'

const ODD = [
  'Makefile',
  '.gitignore',
  'my docs/read me.md',
  'app/(shop)/[id]/page.tsx',
  'src/été 語.ts',
  'a/__init__.py',
]
const files = filesOf({
  ...Object.fromEntries(['src/f.ts', 'f.ts', 'a/twin.ts', 'b/twin.ts', ...ODD].map((path) => [path, numbered(10)])),
  'src/dos.ts': 'say("a.ts:1")\r\n\tlast  line',
  'empty.txt': '',
})
const check = async (text) =>
  (await checkCitations(text, files)).citations.map(
    ({ path, line, end_line, status }) => `${path}:${line}${end_line === null ? '' : `-${end_line}`} ${status}`,
  )

test.each([
  ['`src/f.ts:10`', 'src/f.ts:10 verified'],
  ['see src/f.ts:3.', 'src/f.ts:3 verified'],
  ['(**./src/f.ts:2–4**)', 'src/f.ts:2-4 verified'],
  ['`at run (/snapshot/src/f.ts:3:14)`', 'src/f.ts:3 verified'],
  ['[src/f.ts:3](https://example.com/src/f.ts:99)', 'src/f.ts:3 verified'],
  ['src\\f.ts:3', 'src/f.ts:3 verified'],
  ['src/dos.ts:2', 'src/dos.ts:2 verified'],
  ['`dos.ts:2`', 'src/dos.ts:2 verified'],
  ['[id]/page.tsx:11', 'app/(shop)/[id]/page.tsx:11 out_of_range'],
  ['twin.ts:1', 'twin.ts:1 missing_file'],
  ['src/f.ts:3, 99 times', 'src/f.ts:3 verified'],
  ['`src/dos.ts:1` "say(\\"a.ts:1\\")"', 'src/dos.ts:1 verified'],
  ['`src/dos.ts:1` "say(\\"other\\")"', 'src/dos.ts:1 quote_mismatch'],
  ['src/f.ts:11', 'src/f.ts:11 out_of_range'],
  ['src/f.ts:0', 'src/f.ts:0 out_of_range'],
  ['src/f.ts:9-11', 'src/f.ts:9-11 out_of_range'],
  ['src/f.ts:5-2', 'src/f.ts:5-2 out_of_range'],
  ['empty.txt:1', 'empty.txt:1 out_of_range'],
  ['`ghost.py:1`', 'ghost.py:1 missing_file'],
  ['not_f.ts:1', 'not_f.ts:1 missing_file'],
  ['call(lib/src/f.ts:1)', 'lib/src/f.ts:1 missing_file'],
  ['app/[slug]/page.tsx:1', 'app/[slug]/page.tsx:1 missing_file'],
  ['src/Dockerfile:1', 'src/Dockerfile:1 missing_file'],
  ['src/../../outside.ts:1', '../outside.ts:1 missing_file'],
  ['/elsewhere/notes:1', '/elsewhere/notes:1 missing_file'],
])('%s is %s', async (text, expected) => {
  expect(await check(text)).toEqual([expected])
})

test.each(ODD)('a file named %s can be cited', async (path) => {
  expect(await check(`It is in \`${path}:2\`, and at ${path}:3.`)).toEqual([`${path}:2 verified`, `${path}:3 verified`])
})

test.each([
  'at 12:30, or 2026-01-02T03:04:05Z, a ratio of 3:1, on 1/2/2026:10',
  'localhost:3000 127.0.0.1:8080 [::1]:80 `db.internal:5432` api.example.com:443 me@host.io:22',
  'https://example.com/src/f.ts:3 http://docs.rs:80 postgres://user:123@db:5432/app',
  'node:20 postgres:15.2 ghcr.io/team/app:3 library/node:20-alpine',
  '{"retries":3} items[1:2] timeout:30s Error:404',
])('there is no citation in %s', async (text) => {
  expect(await checkCitations(text, files)).toEqual({ text, citations: [] })
})

test.each([
  '`src/f.ts:3` "QUOTE"',
  'src/f.ts:3: “QUOTE”',
  '`src/f.ts:2-4` (`QUOTE`)',
  '`src/f.ts:3` says `QUOTE`.',
  '`src/f.ts:3` — `QUOTE`',
  '`src/f.ts:3`:\n```ts\n  QUOTE\n```',
  '`src/f.ts:2`\n\n```\nline 2;\nQUOTE\n```',
  '`src/f.ts:1-4`:\n```\nline 1;\n// ...\nQUOTE\n```',
  '`src/f.ts:3`\n> QUOTE',
  '`src/f.ts:3` "`QUOTE`"',
  '`src/f.ts:2-3`:\n```\n2: line 2;\n3: QUOTE\n```',
])('the quotation in %j is checked against the cited lines', async (form) => {
  expect(await check(form.replace('QUOTE', 'line  3;'))).toEqual([expect.stringMatching(/ verified$/)])
  expect(await check(form.replace('QUOTE', 'line 7;'))).toEqual([expect.stringMatching(/ quote_mismatch$/)])
})

test('code near a citation is not always its quotation, and a quotation cites nothing', async () => {
  expect(await check('`src/f.ts:1` — `retry` is never called; `src/f.ts:2`, `other`')).toEqual([
    'src/f.ts:1 verified',
    'src/f.ts:2 verified',
  ])
  expect(await check('`src/f.ts:1` `src/f.ts:2`')).toEqual(['src/f.ts:1 verified', 'src/f.ts:2 verified'])
  expect(await check('`src/dos.ts:1`:\n```\nsay("a.ts:1")\nlast line\n```')).toEqual(['src/dos.ts:1 verified'])
})

test('failures are marked outside code, each time that they appear, and listed once', async () => {
  const { text, citations } = await checkCitations('`x.ts:1`, x.ts:1, `f.ts:1` "no"\n\nRun:\n```\nf.ts:99\n```', files)
  expect(text).toBe(
    '`x.ts:1` **[⚠ unverified: missing file]**, x.ts:1 **[⚠ unverified: missing file]**, ' +
      '`f.ts:1` "no" **[⚠ unverified: quote mismatch]**\n\nRun:\n```\nf.ts:99\n```\n\n' +
      '**[⚠ unverified: out of range]** `f.ts`, line 99, in the block above.\n',
  )
  expect(citations).toHaveLength(3)
})

test('each place of a list is checked, and a mark stays out of a link', async () => {
  const text = '`f.ts:1, 4-5,98,99` and [here](src/f.ts:99).'
  expect((await check(text)).slice(0, 3)).toEqual(['f.ts:1 verified', 'f.ts:4-5 verified', 'f.ts:98 out_of_range'])
  expect((await checkCitations(text, files)).text).toBe(
    '`f.ts:1, 4-5,98,99` **[⚠ unverified: out of range]** and [here](src/f.ts:99) **[⚠ unverified: out of range]**.',
  )
})

test('checking finds every citation among noise, only adds marks, and adds none the second time', async () => {
  const citation = fc.record({ path: fc.constantFrom('src/f.ts', 'src/ghost.ts', ...ODD), line: fc.nat(15) })
  const noise = fc.constantFrom(' and ', '.\n\n- ', ', at 10:45 on localhost:80, ', ' | ', ' (http://a.io:1/b.ts:2) ')
  const property = fc.asyncProperty(fc.array(fc.tuple(citation, fc.constantFrom('', '`'), noise)), async (parts) => {
    const text = parts.map(([{ path, line }, tick, gap]) => `${tick}${path}:${line}${tick}${gap}`).join('')
    const expected = parts.map(([{ path, line }]) => {
      const status = line >= 1 && line <= 10 ? 'verified' : 'out_of_range'
      return `${path}:${line} ${path.includes('ghost') ? 'missing_file' : status}`
    })
    expect(await check(text)).toEqual([...new Set(expected)])
    const marked = (await checkCitations(text, files)).text
    expect(marked.replace(/ \*\*\[⚠.*?\]\*\*/g, '')).toBe(text)
    expect((await checkCitations(marked, files)).text).toBe(marked)
  })
  await fc.assert(property, { seed: 5 })
})
