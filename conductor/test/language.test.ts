import { expect, test } from 'vitest'
import { afterRound, buildPrompt, fillValue, fitStream, holds, itemsOf, nextMove, readInputs } from '../src/index.ts'
import { flowOf, parse, runOf } from './fixtures.ts'

const HEAD = 'name: f\ndescription: d\ncategory: review\nreport: a\n'
const problemsOf = (text) => parse(HEAD + text).problems.map(({ line, message }) => `${line}: ${message}`)
const done = (output, more = {}) => ({ status: 'completed', output, ...more })

test.each([
  ['steps:\n- id: a\n  prompt: {{question}}', /^7: put quotes around/],
  ['steps:\n- id: a\n  prompt: {{question}} and more', /^7: put quotes around/],
  ['steps:\n- id: a\n  run: ls\n  env: { A: {{question}} }', /^8: put quotes around/],
  ['steps:\n- id: a\n  run: grep {{question}} .', /^7: .*not a template; add env/],
  ['steps:\n- id: a\n  run: ls\n  approve: Go?', /^8: .*make them two steps/],
  ['steps:\n- id: a\n  prompt: x\n  may_fail: true', /^8: .*goes only with "run"/],
  ['steps:\n- id: a\n  prompt: See {{item}}', /^7: .*needs "for_each"/],
  ['steps:\n- id: a\n  prompt: See {{inputs.tag}}', /^7: .*not among the "inputs"/],
  ['steps:\n- {id: b, prompt: x}\n- {id: a, prompt: x, when: {step: b, exit_code: 1}}', /^7: .*runs no command/],
  ['steps:\n- {id: b, prompt: x}\n- {id: a, prompt: x, when: {step: b, matches: "("}}', /^7: .*regular expression/],
  [
    'steps:\n- {id: b, prompt: x}\n- {id: a, prompt: x, when: {step: b, match: x}}',
    /keys are step, exit_code, matches/,
  ],
  ['steps:\n- {id: a, prompt: x, repeat: {steps: [a], until: {step: a, matches: x}}}', /"max" is missing/],
  [
    'steps:\n- {id: b, prompt: x}\n- {id: c, prompt: x, needs: b}\n- {id: a, needs: c, repeat: {steps: b, max: 2, until: {step: b, matches: x}}}',
    /a repeat must list the steps between/,
  ],
  ['inputs: {question: {}}\nsteps: [{id: a, prompt: x}]', /^5: every run has a question/],
])('a mistake is explained at its line: %j', (text, expected) => {
  expect(problemsOf(text)).toContainEqual(expect.stringMatching(expected))
  expect(parse(HEAD + text).flow).toBeNull()
})

test.each([
  ['steps:\n- id: a\n  prompt: Look at {question}', /^7: .*double braces: \{\{question\}\}/],
  ['steps:\n- id: a\n  prompt: x\n  band: large', /^8: no step runs at band small/],
])('a slip is explained, and the flow can still be launched: %j', (text, expected) => {
  expect(problemsOf(text)).toEqual([expect.stringMatching(expected)])
  expect(parse(HEAD + text).flow).not.toBeNull()
})

test('keys read in any letter case, but names of variables and inputs stay as written', () => {
  const text =
    'Inputs:\n  Tag:\n  env: {Default: 3}\nsteps:\n- ID: a\n  Run: docker ps --format {{.ID}}\n  Env: {Ci: true, EMPTY: }'
  const { flow } = parse(HEAD + text)
  expect([flow.inputs, flow.steps[0].env]).toEqual([
    { Tag: {}, env: { default: '3' } },
    { Ci: 'true', EMPTY: '' },
  ])
  expect([...readInputs(flow, { question: '', Tag: 7 })]).toEqual([
    ['Tag', '7'],
    ['env', '3'],
  ])
  expect(() => readInputs(flow, { question: '' })).toThrow('needs its input "Tag"')
  expect(() => readInputs(flow, { question: '', Tag: '', tga: '' })).toThrow('no input "tga"')
})

const spread = flowOf([
  { id: 'list', run: 'ls', may_fail: true },
  { id: 'each', needs: ['list'], for_each: '{{steps.list.output}}', prompt: '{{item}}', optional: true },
  { id: 'sum', needs: ['each'], prompt: '{{steps.each.output}}' },
])
const itemsIn = (output) => itemsOf(spread.steps[1], runOf(spread, { list: output }))

test('a list is lines or a JSON array, and one that is too long or was cut is refused', () => {
  expect(itemsIn('a b\r\n\n[c].ts\n')).toEqual(['a b', '[c].ts'])
  expect(itemsIn('```json\n["a", {"b": 1}]\n```')).toEqual(['a', '{"b":1}'])
  expect([itemsIn(''), itemsIn('[]'), itemsIn({ status: 'skipped' })]).toEqual([[], [], []])
  expect(itemsIn('x\n'.repeat(200))).toHaveLength(200)
  expect(() => itemsIn('x\n'.repeat(201))).toThrow('over 200 items')
  expect(() => itemsIn(fitStream('é'.repeat(100), 101))).toThrow('over 200 items')
})

test("a step's items are joined in order, and one that failed is named", () => {
  const each = [done('fine', { item: 'a.ts' }), { status: 'failed', item: 'b.ts' }]
  expect(fillValue('{{steps.each.output}}', spread.steps[2], runOf(spread, { list: '', each }))).toBe(
    '## a.ts\n\nfine\n\n## b.ts\n\n(It failed, so this was not examined.)',
  )
  const unfinished = runOf(spread, { list: '', each: [...each, { status: 'running', item: 'c.ts' }] })
  expect(nextMove(spread, unfinished.results)).toEqual({ type: 'start', steps: [] })
})

test('a condition holds only for a step that completed, and a slow pattern is given up', () => {
  const test = (condition, list) => holds({ step: 'list', ...condition }, runOf(spread, { list }).results)
  const failing = done('one\n2 failed\n', { exit_code: 2 })
  const conditions = [
    { exit_code: 'nonzero' },
    { exit_code: 2 },
    { exit_code: 0 },
    { matches: '^2 failed$' },
    { exit_code: 2, matches: 'ok' },
  ]
  expect(conditions.map((condition) => test(condition, failing))).toEqual([true, true, false, true, false])
  expect(test({ exit_code: 'nonzero' }, { status: 'skipped' })).toBe(false)
  expect(() => test({ matches: '^(a+)+$' }, `${'a'.repeat(60)}!`)).toThrow('takes too long')
})

test('a repeat holds back what follows it, shows a step the round before, and stops at its bound', () => {
  const flow = flowOf([
    { id: 'draft', prompt: 'Mend: {{steps.judge.output}}' },
    { id: 'judge', needs: ['draft'], prompt: 'x' },
    { id: 'loop', repeat: { steps: ['draft', 'judge'], until: { step: 'judge', matches: 'GOOD' }, max: 2 } },
    { id: 'use', needs: ['draft'], prompt: 'x' },
  ])
  const [draft, judge, loop] = flow.steps
  expect(buildPrompt(draft, runOf(flow))).toContain('Mend: (The step "judge" has not run yet.)')
  expect(nextMove(flow, runOf(flow, { draft: 'd' }).results).steps).toEqual([judge])
  const { results } = runOf(flow, { draft: 'd', judge: 'bad', loop: 'bad' })
  expect([nextMove(flow, results), afterRound(loop, results)]).toEqual([
    { type: 'end_round', step: loop },
    { again: true },
  ])
  expect(buildPrompt(draft, runOf(flow, { judge: ['bad', { status: 'pending', round: 2 }] }))).toContain('Mend: bad')
  const last = runOf(flow, { draft: 'd', judge: 'bad', loop: ['', done('', { round: 2 })] })
  expect(afterRound(loop, last.results)).toEqual({ again: false, note: expect.stringContaining('stopped at round 2') })
})

test('a question that no step names goes to the first agents alone', () => {
  const steps = [
    { id: 'ls', run: 'ls' },
    { id: 'a', needs: ['ls'], prompt: 'x' },
    { id: 'b', needs: ['a'], prompt: 'x' },
  ]
  const asked = (flow) =>
    flow.steps.slice(1).map((step) => buildPrompt(step, runOf(flow, {}, 'wombats')).includes('wombats'))
  expect(asked(flowOf(steps))).toEqual([true, false])
  expect(asked(flowOf(steps.with(2, { ...steps[2], prompt: '{{question}}' })))).toEqual([false, true])
})
