import fc from 'fast-check'
import { expect, test } from 'vitest'
import { factsOf, holdsAt } from '../src/graph/timeline.ts'

const day = (number: number) => new Date(Date.UTC(2026, 0, number)).toISOString()
const claim = (predicate, object, from, more = {}) => ({
  id: `${object}@${from}`,
  subject: 'Ada',
  predicate,
  object,
  valid_from: day(from),
  valid_to: null,
  ends: false,
  confidence: 0.7,
  ...more,
})
const holding = (claims, at) =>
  factsOf(claims, ['lives_in'])
    .filter((fact) => holdsAt(fact, day(at)))
    .map(({ object }) => object)

test('in whatever order claims arrive, the one value on any day is the latest up to it', () => {
  const moves = fc.uniqueArray(fc.tuple(fc.integer({ min: 1, max: 20 }), fc.constantFrom('Oslo', 'Rome', 'Lima')), {
    selector: ([from]) => from,
  })
  fc.assert(
    fc.property(moves, fc.integer({ min: 0, max: 21 }), (moves, at) => {
      const latest = moves.filter(([from]) => from <= at).sort((a, b) => b[0] - a[0])[0]
      const claims = moves.map(([from, city]) => claim('lives_in', city, from))
      expect(holding(claims, at)).toEqual(latest ? [latest[1]] : [])
    }),
    { seed: 10, numRuns: 500 },
  )
})

test('a temporary fact displaces none, near-duplicates merge, and other predicates hold many until they end', () => {
  const stay = [claim('lives_in', 'Oslo', 1), claim('lives_in', 'Rome', 5, { valid_to: day(8) })]
  expect([holding(stay, 6), holding(stay, 9)]).toEqual([['Oslo', 'Rome'], ['Oslo']])
  const tools = ['Redis cluster', 'the redis-clusters', 'C', 'C++', 'v1.2', 'v12'].map((object, at) =>
    claim('uses', object, at + 1),
  )
  const claims = [...tools, claim('uses', 'c', 10, { ends: true, subject: 'ADA' })]
  expect(holding(claims, 9)).toEqual(['Redis cluster', 'C', 'C++', 'v1.2', 'v12'])
  expect(holding(claims, 10)).not.toContain('C')
})
