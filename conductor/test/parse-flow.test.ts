import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseFlow } from '../src/index.ts'
import { parse } from './fixtures.ts'

const CLEAN = `name: audit
description: Two looks
category: analysis
steps:
  - id: data
    persona: explorer
    optional: true
    prompt: |
      Trace it.
      {{question}}
  - id: sum
    needs: [data]
    band: medium
    timeout: 2m
    prompt: "Combine {{steps.data.output}}"
report: sum
`

test('a flow carries its defaults and the text of the personas that it names', () => {
  const { flow } = parse(CLEAN)
  expect(flow.steps).toMatchObject([
    { id: 'data', band: 'small', optional: true, polish: false, needs: [] },
    { id: 'sum', band: 'medium', timeout: 120_000 },
  ])
  expect(flow.personas).toEqual({ explorer: expect.stringContaining('You are the explorer') })
})

test.each([
  ['a byte order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['CR line endings', CLEAN.replaceAll('\n', '\r')],
  ['other letter case', CLEAN.replace('category: analysis', 'Category: Analysis').replace('explorer', 'EXPLORER')],
  ['yes for true', CLEAN.replace('true', 'yes')],
  ['one need without a list', CLEAN.replace('[data]', 'data')],
  ['a key left empty', CLEAN.replace('    optional', '    needs:\n    optional')],
])('a file with %s reads like a clean one', (_, text) => {
  expect(parse(text)).toEqual(parse(CLEAN))
})

test.each([
  ['an unknown key', 'optional:', 'optinal:', 7, /unknown key "optinal"/],
  ['an unknown key at the top', 'report: sum', 'report: sum\nextra: 1', 17, /unknown key "extra"/],
  ['a missing key', 'description: Two looks\n', '', 1, /"description" is missing/],
  ['a code fence', 'name:', '\n```yaml\nname:', 2, /remove the ``` lines/],
  ['a no-break space', 'category: ', 'category:\u00a0', 3, /no-break/],
  ['a bad band', 'medium', 'huge', 13, /"band": expected one of small, medium, large/],
  ['a bad duration', '2m', 'soon', 14, /"timeout": expected a duration/],
  ['a missing step', '[data]', '[data, ghost]', 12, /needs "ghost"/],
  ['a missing report', 'report: sum', 'report: ghost', 16, /"ghost"/],
  ['a cycle', 'optional: true', 'needs: [sum]', 7, /cycle: data → sum → data/],
  ['an unknown persona', 'explorer', 'wizard', 6, /unknown persona "wizard"/],
  ['an unknown placeholder', '{{question}}', '{{qestion}}', 10, /\{\{qestion\}\} is not/],
  ['an output of no step', 'steps.data', 'steps.ghost', 15, /does not exist/],
  ['an output that is not needed', '[data]', '[]', 15, /add "data" to "needs"/],
  ['a duplicate id', 'report:', '  - { id: sum, prompt: x }\nreport:', 16, /duplicate id/],
  ['a step with nothing to do', 'report:', '  - id: idle\nreport:', 16, /give it a "prompt"/],
  ['unknown code', 'report:', '  - { id: x, code: rm }\nreport:', 16, /"code": expected one of/],
  ['code with a prompt', 'timeout: 2m', 'code: render', 15, /takes no "prompt"/],
  ['a validator as polish', 'explorer', 'validator\n    polish: true', 7, /cannot be polish/],
  ['a repeated key', 'category', 'name: again\ncategory', 3, /not valid YAML/],
])('%s is reported at its line', (_, from, to, line, message) => {
  expect(parse(CLEAN.replace(from, to))).toEqual({
    flow: null,
    problems: [{ file: 'f.yaml', line, message: expect.stringMatching(message) }],
  })
})

test('an unknown key does not hide the other problems', () => {
  const { problems } = parse(CLEAN.replace('optional', 'optinal').replace('[data]', '[data, ghost]'))
  expect(problems.map((problem) => problem.line)).toEqual([7, 12])
})

test('any damage to a file gives a flow or a problem within the file', () => {
  const junk = fc.oneof(fc.string(), fc.constantFrom('*a', '&a ', '\t', '\n- ', '{{', '\n---\n', '<<: 1', '!!set '))
  const property = fc.property(fc.nat(CLEAN.length), fc.nat(400), junk, (at, length, inserted) => {
    const text = CLEAN.slice(0, at) + inserted + CLEAN.slice(at + length)
    const { flow, problems } = parse(text)
    expect(flow === null).toBe(problems.length > 0)
    for (const { line } of problems) expect(line >= 1 && line <= text.split('\n').length).toBe(true)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('a persona whose file is empty is refused, since it would replace the built-in one in silence', () => {
  const { problems } = parseFlow('audit.yaml', CLEAN, new Map([['explorer', ' \n']]))
  expect(problems).toMatchObject([{ line: 6, message: expect.stringContaining('"explorer" is empty') }])
})
