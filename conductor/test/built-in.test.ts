import { expect, test } from 'vitest'
import { ancestorsOf, graphOf } from '../src/graph.ts'
import { builtInFlows, builtInPersonas, countAgents, flowJsonSchema, planSteps } from '../src/index.ts'
import { parse } from './fixtures.ts'

const AGENTS = { small: [2, 4], medium: [3, 6], large: [5, 9] }

test.each([...builtInFlows()])('%s is valid, grows with its band and is validated even when fast', (name, text) => {
  const { flow, problems } = parse(text)
  expect(problems).toEqual([])
  expect(flow.name).toBe(name)
  const counts = countAgents(flow)
  for (const [band, [least, most]] of Object.entries(AGENTS)) {
    expect(counts[band]).toBeGreaterThanOrEqual(least)
    expect(counts[band]).toBeLessThanOrEqual(most)
  }
  expect(counts.small < counts.medium && counts.medium < counts.large).toBe(true)
  expect(planSteps(flow, 'small', true).find(({ step }) => step.persona === 'validator').skipped).toBe(false)
  expect(ancestorsOf(graphOf(flow), flow.report).size).toBe(flow.steps.length - 1)
})

test('every persona has a method and an output shape, and a flow that uses it', () => {
  const used = new Set([...builtInFlows().values()].flatMap((text) => Object.keys(parse(text).flow.personas)))
  expect([...used].sort()).toEqual([...builtInPersonas().keys()].sort())
  for (const text of builtInPersonas().values()) expect(text).toMatch(/^# You are .*## Method.*## Output/s)
})

test('the published schema is the one that flows are read by', async () => {
  await expect(`${JSON.stringify(flowJsonSchema(), null, 2)}\n`).toMatchFileSnapshot('../flow.schema.json')
})
