import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fuzzing } from '../../../test/support/fuzzing.ts'
import { findFences, linksOf, replaceLinks } from '../src/index.ts'

const FENCES = [
  '```js\ncode\n```',
  '````md\n```\n\ncode\n```\n````',
  '- ~~~\n  code\n  ~~~',
  '1. - ```\n     code\n\n     ```',
  '> ```\n> code\n> ```',
]
const PROSE = [
  'Words',
  '# Title',
  '[a]: /b',
  '```not a fence``` here',
  '- [ ] a\n- b',
  '> a\nb',
  'a | b\n-|-\n1 | 2',
  '',
]

test('every fence is found at its place, whatever stands around it and however lines end', () => {
  const blocks = fc.array(fc.constantFrom(...FENCES, ...PROSE), { maxLength: 12 })
  fc.assert(
    fc.property(blocks, fc.constantFrom('\n', '\r\n', '\r'), (chosen, ending) => {
      const text = chosen.join('\n\n').replaceAll('\n', ending)
      const found = findFences(text).map(({ start, end, closed }) => closed && text.slice(start, end))
      expect(found).toEqual(chosen.filter((each) => FENCES.includes(each)).map((each) => each.replaceAll('\n', ending)))
    }),
    fuzzing(1000),
  )
})

test.each(['```', '```\ncode', '````\ncode\n```', '```\n~~~\n\n'])('%j is never closed', (text) => {
  expect(findFences(text)).toMatchObject([{ start: 0, closed: false }])
})

test('deep nesting does not hide the fence after it', () => {
  expect(findFences(`${'> - '.repeat(10_000)}x\n\n\`\`\`\ncode\n\`\`\``)).toMatchObject([{ code: 'code' }])
})

test('links in code are no links', () => {
  const text = '[[ A ]] `[[ -f x ]]`\n\n```toml\n[[bin]]\n```\n[[B]] [[A]]'
  expect(linksOf(text)).toEqual(['A', 'B'])
  expect(replaceLinks(text, (title) => `<${title}>`)).toBe('<A> `[[ -f x ]]`\n\n```toml\n[[bin]]\n```\n<B> <A>')
})
