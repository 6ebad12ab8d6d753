// What programs rely on, as one line for each fact, so that a later version can be compared with a release.
import {
  ChatEvent,
  ClientFrame,
  Config,
  ControlFrame,
  errorStatuses,
  hookEvent,
  hookEventNames,
  ProjectEvent,
} from '@tenuto/contracts'
import { z } from 'zod'
import { createProgram } from '../../apps/cli/src/program.ts'

const BOUNDS = ['maxLength', 'maxItems', 'maximum']
const BOUND = / up to (\d+)$/
const REQUIRED = ' is required'

/** `in` is what Tenuto is given, and `out` what it gives. */
type Direction = 'in' | 'out'

/** Names, types and values; for an input its bounds and what it demands, for an output what it always has. */
function* factsOf(schema, at: string, direction: Direction, inUnion = false): Generator<string> {
  yield at
  for (const type of [schema.type ?? []].flat()) yield `${at}: ${type}`
  for (const value of schema.enum ?? ('const' in schema ? [schema.const] : [])) yield `${at} = ${value}`
  for (const bound of BOUNDS) {
    const isStated = schema[bound] < Number.MAX_SAFE_INTEGER
    if (direction === 'in' && isStated) yield `${at} ${bound} up to ${schema[bound]}`
  }
  for (const name of inUnion ? [] : (schema.required ?? [])) {
    yield `${at}.${name}${direction === 'in' ? REQUIRED : ' is always there'}`
  }
  for (const [name, field] of Object.entries(schema.properties ?? {})) yield* factsOf(field, `${at}.${name}`, direction)
  if (schema.items) yield* factsOf(schema.items, `${at}[]`, direction)
  if (schema.additionalProperties?.type) yield* factsOf(schema.additionalProperties, `${at}.*`, direction)
  const options = schema.anyOf ?? schema.oneOf ?? []
  const isChoice = options.filter(({ type }) => type !== 'null').length > 1
  for (const option of options) {
    const tag = isChoice && option.properties?.type?.const
    yield* factsOf(option, tag ? `${at}(${tag})` : at, direction, isChoice && !tag)
  }
}

function factsOfZod(schema: z.ZodType, at: string, direction: Direction): string[] {
  const io = direction === 'in' ? 'input' : 'output'
  return [...factsOf(z.toJSONSchema(schema, { io, unrepresentable: 'any' }), at, direction)]
}

function* routeFacts(openApi): Generator<string> {
  const bodyOf = (message) => message?.content?.['application/json']?.schema ?? {}
  for (const [path, methods] of Object.entries(openApi.paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(methods)) {
      const at = `${method.toUpperCase()} ${path}`
      const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]))
      const required = parameters.filter((each) => each.required).map(({ name }) => name)
      yield* factsOf({ properties, required }, `${at} url`, 'in')
      yield* factsOf(bodyOf(requestBody), `${at} body`, 'in')
      for (const [status, response] of Object.entries(responses)) {
        if (Number(status) < 300) yield* factsOf(bodyOf(response), `${at} ${status}`, 'out')
      }
    }
  }
}

function* commandFacts(command, at: string): Generator<string> {
  yield at
  for (const alias of command.aliases()) yield `${at} is also ${alias}`
  for (const [place, { required }] of command.registeredArguments.entries()) {
    yield `${at}.argument${place + 1}`
    if (required) yield `${at}.argument${place + 1}${REQUIRED}`
  }
  for (const { long, short, required, mandatory, argChoices = [] } of command.options) {
    yield `${at}.${long}: ${required ? 'value' : 'flag'}`
    if (short) yield `${at}.${long} is also ${short}`
    if (mandatory) yield `${at}.${long}${REQUIRED}`
    for (const choice of argChoices) yield `${at}.${long} = ${choice}`
  }
  for (const inner of command.commands) yield* commandFacts(inner, `${at} ${inner.name()}`)
}

function* hookFacts(): Generator<string> {
  for (const name of hookEventNames) {
    const { fields, patch = {}, denial, matchers } = hookEvent(name)
    yield* factsOfZod(z.object(fields), `hook ${name} payload`, 'out')
    yield* factsOfZod(z.object(patch).partial(), `hook ${name} patch`, 'in')
    for (const matcher of matchers) yield `hook ${name} matches ${matcher}`
    if (denial) yield `hook ${name} can deny`
  }
}

/** `openApi` is the daemon's document, and `payload` what a hook was really given. */
export function describeInterface(openApi: object, payload: object): string[] {
  const facts = [
    ...routeFacts(openApi),
    ...factsOfZod(ChatEvent, 'chat frame', 'out'),
    ...factsOfZod(ProjectEvent, 'project frame', 'out'),
    ...factsOfZod(ControlFrame, 'control frame', 'out'),
    ...factsOfZod(ClientFrame, 'client frame', 'in'),
    ...Object.entries(errorStatuses).map(([code, status]) => `error ${code} = ${status}`),
    ...commandFacts(createProgram({ distDir: '', binPath: '' }), 'tenuto'),
    ...factsOfZod(Config, 'settings', 'in'),
    ...hookFacts(),
    ...Object.entries(payload).map(([name, value]) => `hook input.${name}: ${typeof value}`),
  ]
  return [...new Set(facts)].sort()
}

/** What a program that was written for `released` would trip over in `current`. Additions are no break. */
export function breaks(released: string[], current: string[]): string[] {
  const [before, now] = [new Set(released), new Set(current)]
  const bounds = new Map(current.map((fact) => [fact.replace(BOUND, ''), Number(BOUND.exec(fact)?.[1])]))
  const isLost = (fact: string): boolean => {
    const bound = BOUND.exec(fact)
    if (bound) return bounds.get(fact.replace(BOUND, '')) < Number(bound[1])
    return !now.has(fact) && !fact.endsWith(REQUIRED)
  }
  const isNewDemand = (fact: string): boolean =>
    fact.endsWith(REQUIRED) && !before.has(fact) && before.has(fact.slice(0, fact.lastIndexOf('.')))
  return [
    ...released.filter(isLost).map((fact) => `no longer: ${fact}`),
    ...current.filter(isNewDemand).map((fact) => `new: ${fact}`),
  ]
}
