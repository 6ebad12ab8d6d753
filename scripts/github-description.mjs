// Cuts GitHub's OpenAPI description down to the operations that its stand-in serves:
//   node scripts/github-description.mjs PATH/generated/api.github.com.deref.json
// That file is in the npm package @octokit/openapi (MIT), which is too large to depend on.
import fs from 'node:fs'
import { brotliCompressSync } from 'node:zlib'

const folder = new URL('../test/forges/', import.meta.url)
const { paths, info } = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'))
const routes = fs.readFileSync(new URL('github.ts', folder), 'utf8').matchAll(/'([A-Z]+) (\/repos\/[^']+)'/g)

/** As JSON Schema that allows no unknown field. The stand-in's answers may leave fields out, and requests may not. */
function strict(schema, isRequest) {
  const { type, properties, items, required, nullable } = schema
  const choices = schema.oneOf ?? schema.anyOf
  const fields = Object.entries(properties ?? {}).map(([name, field]) => [name, strict(field, isRequest)])
  const plain = {
    type,
    enum: schema.enum,
    items: items && strict(items, isRequest),
    ...(properties && { type: 'object', properties: Object.fromEntries(fields), additionalProperties: false }),
    required: isRequest ? required : undefined,
  }
  const whole = choices && !properties ? { anyOf: choices.map((each) => strict(each, isRequest)) } : plain
  return nullable ? { anyOf: [whole, { type: 'null' }] } : whole
}

const json = (part, isRequest) => part?.content && strict(part.content['application/json'].schema, isRequest)
const operations = [...routes].map(([, method, path]) => {
  const { parameters, requestBody, responses } = paths[path][method.toLowerCase()]
  const query = parameters.filter((parameter) => parameter.in === 'query').map(({ name }) => name)
  const answer = json(responses[200] ?? responses[201], false)
  return [`${method} ${path}`, { query, body: json(requestBody, true), answer }]
})
const description = { version: info.version, operations: Object.fromEntries(operations) }
fs.writeFileSync(new URL('github-description.json.br', folder), brotliCompressSync(JSON.stringify(description)))
