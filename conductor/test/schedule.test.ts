import fc from 'fast-check'
import { expect, test } from 'vitest'
import { nextMove, planSteps } from '../src/index.ts'
import { flowOf, runOf } from './fixtures.ts'

const flow = flowOf([
  { id: 'a', prompt: 'x' },
  { id: 'b', prompt: 'x', optional: true },
  { id: 'c', prompt: 'x', needs: ['a'], band: 'medium' },
  { id: 'd', prompt: 'x', needs: ['b', 'c'], polish: true },
])
const skipped = (band, fast) => planSteps(flow, band, fast).flatMap((plan) => (plan.skipped ? plan.step.id : []))
const move = (results) => nextMove(flow, runOf(flow, results).results)
const ready = (results) => move(results).steps.map((step) => step.id)

test('a band skips the larger steps, and fast skips polish', () => {
  expect([skipped('small', false), skipped('medium', false), skipped('large', true)]).toEqual([['c'], [], ['d']])
  expect(planSteps(flow, 'large', false).map((plan) => plan.wave)).toEqual([0, 0, 1, 2])
})

test('a step is ready when its own needs are met, whatever the rest of their wave does', () => {
  expect(ready({ a: 'A', b: { status: 'running' } })).toEqual(['c'])
})

test('a skipped need is met only once its own needs are', () => {
  expect(ready({ a: { status: 'running' }, b: 'B', c: { status: 'skipped' } })).toEqual([])
  expect(ready({ a: 'A', b: 'B', c: { status: 'skipped' } })).toEqual(['d'])
})

test('a failure ends the run unless the step is optional', () => {
  expect(ready({ a: 'A', b: { status: 'failed' }, c: 'C' })).toEqual(['d'])
  expect(move({ a: { status: 'failed' } })).toMatchObject({ type: 'fail', step: { id: 'a' } })
})

test('every flow without a cycle starts each step once, after its needs, and completes', () => {
  const property = fc.property(fc.array(fc.array(fc.nat()), { minLength: 1, maxLength: 10 }), (graph) => {
    const needsOf = (picks, index) => (index === 0 ? [] : picks.map((pick) => `s${pick % index}`))
    const random = flowOf(graph.map((picks, index) => ({ id: `s${index}`, prompt: 'x', needs: needsOf(picks, index) })))
    const done = {}
    for (const _ of graph) {
      const step = nextMove(random, runOf(random, done).results).steps.at(-1)
      expect(step.id in done).toBe(false)
      expect(step.needs.filter((need) => !(need in done))).toEqual([])
      done[step.id] = 'out'
    }
    expect(nextMove(random, runOf(random, done).results)).toEqual({ type: 'complete' })
  })
  fc.assert(property, { seed: 2 })
})
