import { TenutoError, WEBHOOK_PATH } from '@tenuto/contracts'
import { type Runtime, storable } from '@tenuto/runtime'
import type { FastifyInstance } from 'fastify'
import { excessOf } from './json-body.ts'

export const BODY_LIMIT = 2 ** 20
const LONGEST_EVENT = 100

/** Deliveries to schedules. They carry no token: each is signed, over its body as it was sent. */
export async function serveWebhooks(root: FastifyInstance, { features }: Runtime): Promise<void> {
  await root.register(async (app) => {
    app.removeAllContentTypeParsers()
    app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body))
    const options = { bodyLimit: BODY_LIMIT, config: { needs: 'nothing' } } as const
    app.post<{ Params: { id: string }; Body?: Buffer }>(`${WEBHOOK_PATH}/:id`, options, async (request, reply) => {
      const { params, headers, body = Buffer.alloc(0) } = request
      const outcome = await features.schedules.triggers.webhooks.receive({
        scheduleId: storable(params.id),
        body,
        signature: String(headers['x-hub-signature-256']),
        event: String(headers['x-github-event'] ?? '').slice(0, LONGEST_EVENT),
        parse: () => valueOfBody(body.toString()),
      })
      return reply.code(outcome === 'queued' ? 202 : 200).send({ outcome })
    })
  })
}

/** JSON, JSON in a form's `payload` as GitHub sends it by default, or else plain text. */
function valueOfBody(body: string): unknown {
  const text = body.startsWith('payload=') ? (new URLSearchParams(body).get('payload') ?? '') : body
  const excess = /^\s*[[{]/.test(text) && excessOf(text)
  if (excess) throw new TenutoError('too_large', `The delivery's JSON ${excess}. Send less at a time.`)
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}
