import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fitPieces } from '../src/budget.ts'
import { buildPrompt } from '../src/index.ts'
import { flowOf, runOf } from './fixtures.ts'

function promptOf(prompt, results, { question, context } = {}) {
  const flow = flowOf([
    { id: 'a', prompt: 'x' },
    { id: 'b', prompt: 'x' },
    { id: 'sum', needs: ['a', 'b'], persona: 'editor', prompt },
  ])
  return buildPrompt(flow.steps[2], runOf(flow, results, question), context)
}

test('a prompt holds both contracts and the persona, and ends with the task', () => {
  expect(promptOf('Do {{ question }} at {{band}}, \\{{as is}}', {})).toMatch(
    /evidence contract.*restraint contract.*You are the editor.*Do why at small, \{\{as is\}\}$/s,
  )
})

test('what goes into a template is never expanded', () => {
  const tricky = fc
    .array(fc.constantFrom('{{question}}', '{{steps.b.output}}', '{{', '}}', '\\{{', '$&', "$'", 'x'), { minLength: 1 })
    .map((parts) => parts.join(''))
  const property = fc.property(tricky, tricky, tricky, (question, a, b) => {
    const prompt = promptOf('{{question}}|{{steps.a.output}}{{steps.b.output}}', { a, b }, { question })
    expect(prompt.endsWith(`\n${question}|${a}${b}`)).toBe(true)
  })
  fc.assert(property, { seed: 3 })
})

test('a step is told which of its needs gave nothing', () => {
  const results = { a: { status: 'skipped' }, b: { status: 'failed' } }
  expect(promptOf('{{steps.a.output}} {{steps.b.output}}', results)).toMatch(/"a" was skipped.*"b" failed/)
  expect(promptOf('{{needs}}', results)).toMatch(/task\n\n# From: B\n\n\(The step "b" failed/)
})

test('an output too long for the context is cut with a note, and a short one beside it stays whole', () => {
  const results = { a: `START ${'long '.repeat(200_000)} END`, b: 'short '.repeat(1000) }
  const prompt = promptOf('{{needs}} Now sum up.', results)
  expect(prompt.length).toBeLessThan(400_000)
  expect(prompt).toMatch(/START .*tokens of the output of "a" were cut here.* END.*Now sum up\.$/s)
  expect(prompt).toContain(results.b)
  expect(promptOf('{{needs}}', results, { context: 8000 }).length).toBeLessThan(32_000)
})

test('cutting merged findings keeps a part of each', () => {
  const text = ['one', 'two', 'three'].map((name) => `# From: ${name}\n${'x'.repeat(9000)}\n`).join('')
  expect(fitPieces([{ text, stepId: 'merged' }], 6000).match(/From: \w+/g)).toHaveLength(3)
})

test('fitted outputs stay within the budget and split no character', () => {
  const output = fc
    .tuple(fc.constantFrom('a', 'é', '語', '😀'), fc.nat(3000))
    .map(([unit, count]) => unit.repeat(count))
  const property = fc.property(
    fc.array(output, { maxLength: 6 }),
    fc.integer({ min: 1000, max: 9000 }),
    (texts, max) => {
      const fitted = fitPieces([...texts.map((text) => ({ text, stepId: 's' })), { text: 'TASK' }], max)
      expect(Buffer.byteLength(fitted)).toBeLessThanOrEqual(max)
      expect(fitted).toMatch(/^[^\uFFFD]*TASK$/)
      expect(fitted.includes('were cut')).toBe(Buffer.byteLength(`${texts.join('')}TASK`) > max)
    },
  )
  fc.assert(property, { seed: 4 })
})

test('with no focus, a review is sent to the change and any other flow to the repository', () => {
  const look = { id: 'look', prompt: '{{question}}' }
  const promptIn = (flow) => buildPrompt(flow.steps.at(-1), runOf(flow, {}, ''))
  expect(promptIn(flowOf([look]))).toMatch(/Take the repository as a whole.*\)$/)
  expect(promptIn(flowOf([{ id: 'diff', code: 'collect-diff' }, look]))).toMatch(/only the change\.\)$/)
})
