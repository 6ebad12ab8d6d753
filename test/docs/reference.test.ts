import { readFileSync } from 'node:fs'
import { ChatEvent, Config, errorStatuses, hookEvent, hookEventNames, ProjectEvent, routes } from '@tenuto/contracts'
import { expect, test } from 'vitest'

const docs = (name) => new URL(`../../docs/${name}`, import.meta.url).pathname
const code = (words) => words.map((word) => `\`${word}\``).join(', ')
const table = (head, rows) => [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')

function frameTable(title, union) {
  const rows = union.options.map(({ shape: { type, ...fields } }) => [code([type.value]), code(Object.keys(fields))])
  return table([title, 'Fields'], rows)
}

const ROUTES_MARK = /(?<=<!-- routes from )(.+?) -->.*?(?=<!-- end -->)/gs

/** Each mark names the first route of its table, which runs up to that of the next mark. */
function withRoutes(page: string): string {
  const rows = Object.values(routes).map((route) => [code([`${route.method} ${route.path}`]), route.summary])
  const placeOf = (route: string) => rows.findIndex(([name]) => name === code([route]))
  const starts = [...page.matchAll(ROUTES_MARK)].map(([, route]) => placeOf(route))
  expect(starts[0]).toBe(0)
  expect(starts).toEqual(starts.toSorted((a, b) => a - b))
  return page.replace(ROUTES_MARK, (_, route) => {
    const start = placeOf(route)
    const end = starts.find((next) => next > start)
    return `${route} -->\n${table(['Route', 'Does'], rows.slice(start, end))}\n`
  })
}

// `pnpm test -u` rewrites these tables.
test('the API reference lists every route, frame and error code', async () => {
  const statuses = [...new Set(Object.values(errorStatuses))].sort()
  const codesOf = (status) => Object.keys(errorStatuses).filter((name) => errorStatuses[name] === status)
  const tables = {
    frames: `${frameTable('Frame of a chat', ChatEvent)}\n\n${frameTable('Frame of a project', ProjectEvent)}`,
    errors: table(
      ['Status', 'Codes'],
      statuses.map((status) => [status, code(codesOf(status))]),
    ),
  }
  const page = withRoutes(readFileSync(docs('reference/api.md'), 'utf8')).replace(
    /<!-- (frames|errors) -->.*?<!-- end -->/gs,
    (_, name) => `<!-- ${name} -->\n${tables[name]}\n<!-- end -->`,
  )
  await expect(page).toMatchFileSnapshot(docs('reference/api.md'))
})

test('the hooks page lists every event', async () => {
  const rows = hookEventNames.map((name) => {
    const { when, fields, matchers, patch = {}, denial } = hookEvent(name)
    const patches = Object.keys(patch).length > 0 ? `. Can patch ${code(Object.keys(patch))}` : ''
    return [code([name]), when, code(Object.keys(fields)), code(matchers), denial ? denial + patches : '']
  })
  const events = table(['Event', 'When', 'Fields', 'Matchers', 'If a sync hook denies'], rows)
  const page = readFileSync(docs('guides/hooks.md'), 'utf8').replace(
    /(?<=<!-- events -->\n).*?(?=<!-- end -->)/s,
    `${events}\n`,
  )
  await expect(page).toMatchFileSnapshot(docs('guides/hooks.md'))
})

function keysOf(schema, key) {
  const { type, innerType, shape, valueType, options, element } = schema.def
  const holdsTables = (inner) => ['object', 'union'].includes(inner.def.type)
  if (key === 'projects.PATH.hooks') return [key]
  if (innerType) return keysOf(innerType, key)
  if (type === 'union' && options.every(holdsTables)) return options.flatMap((option) => keysOf(option, key))
  if (shape) return Object.entries(shape).flatMap(([name, field]) => keysOf(field, key ? `${key}.${name}` : name))
  if (type === 'array' && holdsTables(element)) return keysOf(element, key)
  if (valueType && !key.includes('.')) return keysOf(valueType, `${key}.${key === 'projects' ? 'PATH' : 'NAME'}`)
  return [key]
}

test('the configuration page names every setting', () => {
  const page = readFileSync(docs('reference/config.md'), 'utf8')
  const keys = keysOf(Config, '')
  expect(keys).toContain('agents.NAME.command')
  expect(keys.filter((key) => !page.includes(`\`${key}\``))).toEqual([])
})
