// MCP servers describe their tools in any dialect of JSON Schema, and one schema that a provider refuses fails the whole
// request. The server checks a call's arguments itself, so a looser schema loses nothing but a hint.
import { isDeepStrictEqual } from 'node:util'

type Schema = Record<string, unknown>

const DEEPEST = 12
/** References can multiply, so only this many are followed in one schema. */
const MOST_REFERENCES = 200
/** llama.cpp spells a bound out in its grammar, and with a large one leaves every call of every tool unconstrained. */
const LARGEST_BOUND = 1000
/** Anchored at both ends, with no escape and no look-around. llama.cpp fails on any other, and OpenAI on some. */
const SIMPLE_PATTERN = /^\^(?!.*(\\|\(\?)).*\$$/s
const COMBINED = ['allOf', 'anyOf', 'oneOf']
const TABLES = ['properties', 'patternProperties', '$defs', 'definitions']
const KEPT_AT_TOP = ['description', '$defs', 'definitions']
const GEMINI_KEYS = ['description', 'minimum', 'maximum', 'minItems', 'maxItems', 'minLength', 'maxLength', 'pattern']
const PLAIN_TYPES: unknown[] = ['string', 'number', 'integer', 'boolean', 'object', 'array']

/** A schema that every provider's rules allow: one object at the top. `hint` says in words what that leaves out. */
export function portableSchema(given: Schema): { schema: Schema; hint: string } {
  const top = merged(given, resolverOf(given), 0)
  const kept = Object.entries(given).filter(([key]) => KEPT_AT_TOP.includes(key))
  const schema = { ...Object.fromEntries(kept), type: 'object', properties: top.properties, required: top.required }
  const open = Boolean(given.additionalProperties) && { additionalProperties: given.additionalProperties }
  const choices = top.choices.filter((names) => names.length > 0).map((names) => names.join(' and '))
  const hint = new Set(choices).size > 1 ? `Give ${[...new Set(choices)].join(', or ')}.` : ''
  return { schema: repaired({ ...schema, ...open }, { ...schema }, 0), hint }
}

/** Gemini takes a subset of OpenAPI: no references, no tuples, a type for everything, and only strings in an enum. */
export function geminiSchema(root: object): Schema {
  const resolve = resolverOf(root as Schema)
  const convert = (given: unknown, depth: number): Schema => {
    const node = resolve(given)
    const kept = Object.fromEntries(Object.entries(node).filter(([key]) => GEMINI_KEYS.includes(key)))
    if (depth > DEEPEST / 2) return { ...kept, type: 'object' }
    const { anyOf, oneOf, allOf, ...own } = node
    const types = [node.type].flat().filter((type) => PLAIN_TYPES.includes(type))
    const options = types.length > 1 ? types.map((type) => ({ ...own, type })) : listOf(anyOf ?? oneOf ?? allOf)
    if (node.properties || (types[0] === 'object' && types.length === 1) || listOf(allOf).length > 1) {
      const { properties, required } = merged(node, resolve, 0)
      return {
        ...kept,
        type: 'object',
        properties: mapValues(properties, (each) => convert(each, depth + 1)),
        required,
      }
    }
    const inherited = types.length === 1 && { type: types[0] }
    const branches = options
      .map(resolve)
      .filter(({ type }) => type !== 'null')
      .map((option) => convert({ ...kept, ...inherited, ...option }, depth + 1))
    if (branches.length > 0) return branches.length > 1 ? { anyOf: branches } : { ...branches[0] }
    if (types[0] === 'array') return { ...kept, type: 'array', items: convert(node.items, depth + 1) }
    const values = 'const' in node ? [node.const] : listOf(node.enum).filter((value) => value !== null)
    const type = types[0] ?? PLAIN_TYPES.find((each) => each === typeof values[0]) ?? 'string'
    if (values.length === 0) return { ...kept, type }
    if (values.every((value) => typeof value === 'string' && value)) return { ...kept, type, enum: values }
    return { ...kept, type, description: `${kept.description ?? ''} One of ${JSON.stringify(values)}.`.trim() }
  }
  return convert(root, 0)
}

/** Only the arguments' names and types, for a provider that has refused the schema for a reason of its own. */
export function plainSchema(root: object): Schema {
  const plain = (given: unknown): Schema => {
    const { type, items, anyOf } = recordOf(given)
    if (anyOf) return plain(listOf(anyOf)[0])
    return type === 'array' ? { type, items: plain(items) } : { type }
  }
  const { properties, required } = geminiSchema(root)
  return { type: 'object', properties: mapValues(recordOf(properties), plain), required }
}

interface Merged {
  properties: Schema
  required: string[]
  /** What each alternative requires. */
  choices: string[][]
}

/** One object with the properties of a schema and of all that it combines. */
function merged(given: unknown, resolve: (node: unknown) => Schema, depth: number): Merged {
  const node = resolve(given)
  const branchesOf = (list: unknown): Merged[] =>
    depth > DEEPEST ? [] : listOf(list).map((each) => merged(each, resolve, depth + 1))
  const all = branchesOf(node.allOf)
  const some = [...branchesOf(node.anyOf), ...branchesOf(node.oneOf)]
  const own = recordOf(node.properties)
  const forms = new Map<string, unknown[]>()
  for (const [name, form] of [...all, ...some].flatMap(({ properties }) => Object.entries(properties))) {
    const known = forms.get(name) ?? []
    if (!known.some((each) => isDeepStrictEqual(each, form))) forms.set(name, [...known, form])
  }
  const added = [...forms].map(([name, anyOf]) => [name, anyOf.length > 1 ? { anyOf } : anyOf[0]])
  const properties = { ...Object.fromEntries(added), ...own }
  const common = some[0]?.required.filter((name) => some.every(({ required }) => required.includes(name))) ?? []
  const names = [...listOf(node.required).map(String), ...all.flatMap(({ required }) => required), ...common]
  const required = [...new Set(names)].filter((name) => depth > 0 || Object.hasOwn(properties, name))
  const choices = some.map((branch) => branch.required.filter((name) => !required.includes(name)))
  return { properties, required, choices: [...choices, ...all.flatMap((branch) => branch.choices)] }
}

/** Without the forms of older drafts, unknown types, references that lead nowhere, and arrays that do not say what they hold. */
function repaired(given: unknown, root: Schema, depth: number): Schema {
  if (depth > 2 * DEEPEST) return {}
  const inner = (each: unknown): Schema => repaired(each, root, depth + 1)
  const { $schema: _dialect, $id: _id, ...node } = recordOf(given)
  for (const key of TABLES) if (key in node) node[key] = mapValues(recordOf(node[key]), inner)
  for (const key of COMBINED) if (key in node) node[key] = listOf(node[key]).map(inner)
  for (const key of ['exclusiveMinimum', 'exclusiveMaximum']) if (typeof node[key] !== 'number') delete node[key]
  for (const key of ['maxLength', 'maxItems']) if (Number(node[key]) > LARGEST_BOUND) delete node[key]
  if (!SIMPLE_PATTERN.test(String(node.pattern))) delete node.pattern
  if (![node.type].flat().every((type) => type === 'null' || PLAIN_TYPES.includes(type))) delete node.type
  if (listOf(node.required).length === 0) delete node.required
  if (typeof node.additionalProperties === 'object') node.additionalProperties = inner(node.additionalProperties)
  if ('$ref' in node && !targetOf(node.$ref, root)) delete node.$ref
  if ('items' in node || [node.type].flat().includes('array')) {
    const tuple = listOf(node.items)
    node.items = inner(tuple.length > 0 ? { anyOf: tuple } : node.items)
  }
  return node
}

/** Gives a node with its `$ref` replaced by what that names. */
function resolverOf(root: Schema): (node: unknown) => Schema {
  let left = MOST_REFERENCES
  return function resolve(node: unknown): Schema {
    const { $ref, ...rest } = recordOf(node)
    if ($ref === undefined) return rest
    return left-- > 0 ? resolve({ ...targetOf($ref, root), ...rest }) : { type: 'object', ...rest }
  }
}

function targetOf(reference: unknown, root: Schema): Schema | undefined {
  const [start, ...keys] = String(reference).split('/')
  let node: unknown = start === '#' ? root : undefined
  for (const key of keys) node = Object(node)[key.replaceAll('~1', '/').replaceAll('~0', '~')]
  return typeof node === 'object' ? recordOf(node) : undefined
}

function recordOf(value: unknown): Schema {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Schema) : {}
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

function mapValues(table: Schema, change: (value: unknown) => Schema): Schema {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value)]))
}
