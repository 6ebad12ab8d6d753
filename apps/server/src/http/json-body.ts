import { TenutoError } from '@tenuto/contracts'
import type { FastifyInstance } from 'fastify'

export const DEEPEST = 64
export const MOST_VALUES = 200_000

/** JSON is the only body. A call with no fields may send none, even under a JSON content type. */
export function acceptJson(app: FastifyInstance): void {
  const parse = app.getDefaultJsonParser('error', 'error')
  app.removeAllContentTypeParsers()
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) => {
    const excess = excessOf(body)
    if (excess) done(new TenutoError('too_large', `The request's JSON ${excess}. Send less at a time.`))
    else if (body === '') done(null, {})
    else void parse(request, body, done)
  })
}

/** Measured before parsing, since all that reads a body afterwards recurses, and spends memory on each value. */
export function excessOf(json: string): string | null {
  let depth = 0
  let values = 0
  for (let at = 0; at < json.length; at++) {
    const mark = json[at]
    if (mark === '"') at = endOfString(json, at)
    else if (mark === ']' || mark === '}') depth--
    else if (mark === '[' || mark === '{' || mark === ',') {
      if (mark !== ',' && ++depth > DEEPEST) return `is nested more than ${DEEPEST} levels deep`
      if (++values > MOST_VALUES) return `has more than ${MOST_VALUES.toLocaleString('en')} values`
    }
  }
  return null
}

function endOfString(json: string, start: number): number {
  let at = start + 1
  while (at < json.length && json[at] !== '"') at += json[at] === '\\' ? 2 : 1
  return at
}
