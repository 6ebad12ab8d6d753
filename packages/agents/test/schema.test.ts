import { expect, test } from 'vitest'
import { geminiSchema, plainSchema, portableSchema } from '../src/native/tools/schema.ts'

const TEXT = { type: 'string' }

test('alternatives at the top become one object, and a hint', () => {
  const byId = { properties: { kind: { const: 'id' }, id: TEXT }, required: ['kind', 'id'] }
  const byUrl = { properties: { kind: { const: 'url' }, url: TEXT }, required: ['kind', 'url'] }
  const paged = { properties: { page: { type: 'integer' } }, required: ['page'] }
  const { schema, hint } = portableSchema({
    oneOf: [{ $ref: '#/$defs/byId' }, byUrl],
    allOf: [paged],
    not: {},
    $defs: { byId },
  })
  expect(schema).toEqual({
    type: 'object',
    properties: {
      page: { type: 'integer' },
      kind: { anyOf: [{ const: 'id' }, { const: 'url' }] },
      id: TEXT,
      url: TEXT,
    },
    required: ['page', 'kind'],
    $defs: { byId },
  })
  expect(hint).toBe('Give id, or url.')
})

test('older drafts and broken references are repaired, and a property may be named like a keyword', () => {
  const properties = {
    items: { type: 'array' },
    pair: { type: 'array', items: [TEXT, { type: 'number' }] },
    required: { type: 'number', minimum: 0, exclusiveMinimum: true, required: true },
    lost: { $ref: 'other.json' },
    odd: { type: 'any', pattern: 'a+', maxLength: 100_000 },
    year: { pattern: '^\\d{4}$' },
    code: { type: 'string', pattern: '^a+$', maxLength: 9 },
  }
  expect(portableSchema({ $schema: 'draft-04', type: 'object', properties, required: ['absent'] }).schema).toEqual({
    type: 'object',
    properties: {
      items: { type: 'array', items: {} },
      pair: { type: 'array', items: { anyOf: [TEXT, { type: 'number' }] } },
      required: { type: 'number', minimum: 0 },
      lost: {},
      odd: {},
      year: {},
      code: properties.code,
    },
  })
})

test('Gemini is given only what it knows', () => {
  const properties = {
    name: { type: ['string', 'null'], format: 'uri', default: null },
    level: { type: 'integer', enum: [1, 2] },
    mode: { anyOf: [{ const: 'fast' }, { type: 'null' }] },
    grid: { type: 'array', items: { type: 'array', items: {} } },
    owner: { $ref: '#/$defs/owner' },
  }
  const owner = { type: 'object', properties: { id: TEXT }, required: ['id', 'absent'], additionalProperties: false }
  expect(geminiSchema({ type: 'object', properties, $defs: { owner } }).properties).toEqual({
    name: TEXT,
    level: { type: 'integer', description: 'One of [1,2].' },
    mode: { type: 'string', enum: ['fast'] },
    grid: { type: 'array', items: { type: 'array', items: TEXT } },
    owner: { type: 'object', properties: { id: TEXT }, required: ['id'] },
  })
})

test('a schema that refers to itself many times stays small', () => {
  const self = { $ref: '#' }
  const properties = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`p${at}`, self]))
  const { schema } = portableSchema({ type: 'object', properties, anyOf: [self, self, self] })
  for (const adapt of [geminiSchema, plainSchema]) expect(JSON.stringify(adapt(schema)).length).toBeLessThan(200_000)
})
