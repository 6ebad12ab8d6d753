import fs from 'node:fs'
import path from 'node:path'
import { routes } from '@tenuto/contracts'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { projectRoot } from '../support/scratch.ts'

const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, s: 1000, hours: 3_600_000, days: 86_400_000 }
const FIGURE = /(\d[\d,.]*)(?: (\w+))?<!-- (.*?) -->/g

const page = fs.readFileSync(path.join(projectRoot, 'docs/reference/limits.md'), 'utf8')
const cells = [...page.matchAll(/^\|[^|]*\|([^|]*)\|/gm)].map(([, cell]) => cell).join('\n')
const inputOf = (route) => z.toJSONSchema(route.input, { io: 'input' })

/** `server/http/app` is the module `apps/server/src/http/app.ts`, and `LIMIT.reply` a field of what it exports. */
async function exported(module, name) {
  const places = ['packages', 'apps', ''].map((group) =>
    path.join(projectRoot, group, `${module.replace('/', '/src/')}.ts`),
  )
  return name.split('.').reduce((value, key) => value[key], await import(places.find(fs.existsSync)))
}

function bound(field) {
  const [route, ...keys] = field.split('.')
  const notNull = (schema) => schema.anyOf?.[0] ?? schema
  const schema = keys.reduce((outer, key) => notNull(outer.properties?.[key] ?? outer[key]), inputOf(routes[route]))
  return schema.maxLength ?? schema.maxItems ?? schema.maximum
}

test('each figure on the limits page is the one in the code', async () => {
  expect(cells.replace(FIGURE, '')).not.toMatch(/\d/)
  expect(cells.match(FIGURE).length).toBeGreaterThan(50)
  for (const [, digits, unit, source] of cells.matchAll(FIGURE)) {
    const names = source.split(' ')
    for (const actual of source.includes('/') ? [await exported(names[0], names[1])] : names.map(bound)) {
      expect.soft(Number(digits.replaceAll(',', '')) * (UNITS[unit] ?? 1), source).toBe(actual)
    }
  }
})

function* unbounded(schema, at) {
  if (schema.type === 'string' && !(schema.maxLength || schema.enum || schema.const || schema.format)) yield at
  for (const [key, field] of Object.entries(schema.properties ?? {})) yield* unbounded(field, `${at}.${key}`)
  for (const inner of [schema.items, schema.additionalProperties, schema.anyOf].flat()) {
    if (inner) yield* unbounded(inner, at)
  }
}

test('every text in a request has a bound, but for content that is measured in bytes and flags that are words', () => {
  const found = Object.entries(routes).flatMap(([name, route]) =>
    'input' in route ? [...unbounded(inputOf(route), name)] : [],
  )
  expect(found.filter((field) => !/\.(text|data|force|archived|timeline)$/.test(field))).toEqual([])
})
