// The API as plain TypeScript declarations, so that users of `tenuto/client` need no schema library to check types.

/** The schemas that `tenuto/client` exports as types. */
const NAMED = ['Project', 'Chat', 'Message', 'Part', 'Task', 'Changes', 'Run']

/** `contracts` is the module of that package. */
export function declareApi(contracts) {
  const named = NAMED.map((name) => [name, typeOf(jsonSchema(contracts[name], 'output'))])
  const longestFirst = named.toSorted(([, a], [, b]) => b.length - a.length)
  const shorten = (type, own) =>
    longestFirst.reduce((text, [name, spelled]) => (name === own ? text : text.replaceAll(spelled, name)), type)
  return [
    `export type ErrorCode = ${typeOf({ enum: Object.keys(contracts.errorStatuses) })}`,
    ...named.map(([name, type]) => `export type ${name} = ${shorten(type, name)}`),
    'export interface Api {',
    ...Object.entries(contracts.routes).map(([name, route]) => shorten(declareRoute(name, route))),
    '}\n',
  ].join('\n')
}

function declareRoute(name, { method, path, summary, input, output }) {
  const parameters = [...path.matchAll(/:(\w+)/g)].map(([, parameter]) => parameter)
  const fields = input ? jsonSchema(input, 'input') : {}
  const required = [...parameters, ...(fields.required ?? [])]
  const properties = { ...Object.fromEntries(parameters.map((key) => [key, { type: 'string' }])), ...fields.properties }
  const request = `request${required.length > 0 ? '' : '?'}: ${objectOf({ properties, required })}`
  const answer = output === 'bytes' ? 'Blob' : typeOf(jsonSchema(output, 'output'))
  const signature = `${name}: (${request}, options?: { signal?: AbortSignal }) => Promise<${answer}>`
  return `  /** ${summary}. \`${method} ${path}\` */\n  ${signature}`
}

function jsonSchema(schema, io) {
  return schema.toJSONSchema({ io, unrepresentable: 'any' })
}

function typeOf(schema) {
  const choices = schema.anyOf ?? schema.oneOf ?? (Array.isArray(schema.type) && schema.type.map((type) => ({ type })))
  if (schema.$ref || schema.allOf || schema.prefixItems) throw new Error(`Cannot declare ${JSON.stringify(schema)}`)
  if ('const' in schema) return JSON.stringify(schema.const)
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ')
  if (choices) return choices.map(typeOf).join(' | ')
  if (schema.type === 'array') return `Array<${typeOf(schema.items ?? {})}>`
  if (schema.type === 'object') return schema.properties ? objectOf(schema) : recordOf(schema)
  return schema.type === 'integer' ? 'number' : (schema.type ?? 'unknown')
}

function objectOf({ properties, required = [] }) {
  const fields = Object.entries(properties).map(([key, field]) => {
    const name = /^\w+$/.test(key) ? key : JSON.stringify(key)
    return required.includes(key) ? `${name}: ${typeOf(field)}` : `${name}?: ${typeOf(field)} | undefined`
  })
  return fields.length > 0 ? `{ ${fields.join('; ')} }` : 'Record<string, never>'
}

function recordOf({ propertyNames = { type: 'string' }, additionalProperties = {}, required }) {
  const record = `Record<${typeOf(propertyNames)}, ${typeOf(additionalProperties)}>`
  return propertyNames.enum && !required ? `Partial<${record}>` : record
}
