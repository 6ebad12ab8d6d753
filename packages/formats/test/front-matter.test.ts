import fc from 'fast-check'
import { expect, test } from 'vitest'
import { stringify } from 'yaml'
import { fuzzing, jumbleOf } from '../../../test/support/fuzzing.ts'
import { parseYaml, splitFrontMatter } from '../src/index.ts'

const YAML_PIECES =
  `\n/\n  /- /: /? /, /&a /*a/<<: /!!set /!!binary /|\n/# /---\n/...\n/[/]/{/}/"/'/\t/~/1e999/name/__proto__`.split('/')
const nested = (levels) => `${'['.repeat(levels)}x${']'.repeat(levels)}`
const doubling = (line) => `a0: &a0 {x: 1}\n${Array.from({ length: 15 }, (_, at) => line(at)).join('\n')}`

test.each([
  ['brackets', nested(33), /more than 32 levels/],
  ['more brackets than the stack could hold', nested(100_000), /more than 32 levels/],
  ['lists', `${'- '.repeat(100_000)}x`, /more than 32 levels/],
  ['an alias in itself', 'a: &a [*a]', /more than 32 levels/],
  ['a merge of itself', 'a: &a {<<: *a}', /more than 32 levels/],
  ['aliases that double', doubling((at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`), /aliases written out/],
  ['merges that double', doubling((at) => `a${at + 1}: &a${at + 1} {<<: [*a${at}, *a${at}]}`), /aliases written out/],
  ['keys', Array.from({ length: 100_000 }, (_, at) => `k${at}: 1`).join('\n'), /more than 20,000/],
])('YAML past a limit is refused: %s', (_, text, why) => {
  expect(parseYaml(text, { merge: true }).problem.message).toMatch(why)
})

test('YAML at the limit of nesting is read', () => {
  expect(parseYaml(nested(32)).problem).toBeNull()
})

test('fields and body come back as they were written, with any line ending and a byte order mark or none', () => {
  const text = jumbleOf(YAML_PIECES).map((each) => each.replace(/[^\n -~é]/g, 'é').trim())
  const fields = fc.dictionary(
    fc.stringMatching(/^[a-z]{1,8}$/),
    fc.oneof(text, fc.nat(), fc.array(text, { maxLength: 2 })),
  )
  const saving = fc.tuple(fc.constantFrom('', '\uFEFF'), fc.constantFrom('\n', '\r\n', '\r'))
  fc.assert(
    fc.property(fields, text, saving, (written, body, [mark, ending]) => {
      const file = `${mark}---\n${stringify(written)}---\n${body}`.replaceAll('\n', ending)
      expect(splitFrontMatter(file)).toEqual({ fields: written, body })
    }),
    fuzzing(200),
  )
})

test('any front matter is read, or refused in words of our own', () => {
  const outcomes = new Set()
  fc.assert(
    fc.property(jumbleOf(YAML_PIECES), (yaml) => {
      try {
        splitFrontMatter(`---\n${yaml}\n---\nbody`)
        outcomes.add('read')
      } catch (error) {
        expect(error.message).toMatch(/^line \d+ is not valid YAML: |^expected lines of key: value$/)
        outcomes.add('refused')
      }
    }),
    fuzzing(1000),
  )
  expect(outcomes.size).toBe(2)
})
