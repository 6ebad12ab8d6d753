import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fuzzing, jumbleOf } from '../../test/support/fuzzing.ts'
import { joinPieces } from '../src/budget.ts'
import { checkCitations } from '../src/citations/check.ts'
import { fillTemplate } from '../src/template.ts'
import { filesOf, flowOf, numbered, runOf } from './fixtures.ts'

const braces = jumbleOf(['{{', '}}', '{', '}', '\\', 'question', 'steps.a.output', ' ', '\n', '$&', '$1'])
const markdown = jumbleOf([
  'a.ts',
  'src/b c.ts',
  'gone.ts',
  ':1',
  ':2-9',
  ':99',
  ':',
  '`',
  '```\n',
  '\n',
  ' ',
  '"',
  '> ',
  '(',
  ')',
  '*',
  'http://',
  '../',
  'line 1;',
  '…',
])

test('a template gives its escaped text and its values exactly, and never expands a value', () => {
  const flow = flowOf([
    { id: 'a', prompt: 'look' },
    { id: 'b', prompt: 'write', needs: ['a'] },
  ])
  fc.assert(
    fc.property(braces, braces, braces, (text, question, output) => {
      const escaped = text.replaceAll('{{', '\\{{')
      const run = runOf(flow, { a: `!${output}` }, `?${question}`)
      const filled = fillTemplate(`${escaped} {{ Question }}{{steps.a.output}}`, flow.steps[1], run)
      expect(joinPieces(filled)).toBe(`${text} ?${question}!${output}`)
    }),
    fuzzing(500),
  )
})

test('checking any text only adds marks, reads only listed files, and verifies only lines that exist', async () => {
  const contents = { 'a.ts': numbered(3), 'src/b c.ts': numbered(9) }
  const files = {
    ...filesOf(contents),
    read: async (path) => ({ text: contents[path] ?? expect.unreachable(`read ${path}`), isWhole: true }),
  }
  const marks =
    /\n\n\*\*\[⚠ unverified: [a-z ]+\]\*\* `[^\n]*`, line \d+, in the block above\.\n| \*\*\[⚠ unverified: [a-z ]+\]\*\*/g
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(markdown, async (text) => {
      const checked = await checkCitations(text, files)
      expect(checked.text.replace(marks, '')).toBe(text)
      for (const { path, line, end_line, status } of checked.citations) {
        seen.add(status)
        if (status === 'verified') expect(contents[path]).toContain(`line ${end_line ?? line};`)
      }
    }),
    fuzzing(1000),
  )
  expect([...seen]).toEqual(expect.arrayContaining(['verified', 'missing_file', 'out_of_range']))
})

test('a text with too many places to check says so', async () => {
  const { text, citations } = await checkCitations(
    `a.ts:1\n${':1\n'.repeat(500_000)}gone.ts:1`,
    filesOf({ 'a.ts': 'x' }),
  )
  expect(citations).toMatchObject([{ path: 'a.ts', status: 'verified' }])
  expect(text.slice(-100)).toContain('were not checked')
})
