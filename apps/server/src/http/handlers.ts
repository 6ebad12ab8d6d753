import { Readable } from 'node:stream'
import { type Need, type Route, within } from '@tenuto/contracts'
import {
  type Actor,
  type Download,
  type Endpoint,
  type Runtime,
  retryBriefly,
  storable,
  stranger,
} from '@tenuto/runtime'
import { create as contentDisposition } from 'content-disposition'
import type {
  FastifyInstance,
  FastifyReply,
  FastifySchema,
  FastifyServerOptions,
  preParsingAsyncHookHandler,
} from 'fastify'
import { validatorCompiler } from 'fastify-type-provider-zod'

declare module 'fastify' {
  interface FastifyContextConfig {
    needs?: Need
  }
  interface FastifyRequest {
    actor?: Actor
  }
}

/** A 1 MiB message can take six times that as JSON, and an attachment grows by a third as base64. */
export const BODY_LIMIT = 8 * 2 ** 20
export const UPLOAD_LIMIT = 28 * 2 ** 20
/** One that stalls holds up the next for no longer than this. */
const SLOW_UPLOAD_MS = 20_000

/** With these, Fastify loads no compilers of its own. The handlers' types already hold answers to their schemas. */
export const schemaController = {
  compilersFactory: { buildValidator: () => validatorCompiler, buildSerializer: () => () => JSON.stringify },
} as unknown as FastifyServerOptions['schemaController']

export function addRoute(app: FastifyInstance, { router, access }: Runtime, endpoint: Endpoint): void {
  const { name, route } = endpoint
  app.route({
    method: route.method,
    url: route.path,
    // Each route costs time at every start, and only a monitor or a download asks for HEAD.
    exposeHeadRoute: name === 'getHealth' || route.output === 'bytes',
    bodyLimit: name === 'uploadAttachment' ? UPLOAD_LIMIT : BODY_LIMIT,
    config: { needs: route.needs },
    ...(name === 'uploadAttachment' && { preParsing: inTurn() }),
    schema: inputSchemaOf(route),
    attachValidation: true,
    preValidation: async (request) => {
      if (hasBody(route)) request.body ??= {}
    },
    handler: async (request, reply) => {
      if (request.validationError) {
        // Whoever may not call it at all is told that first.
        await access.check(request.actor ?? stranger(), route.needs, storable({ ...(request.params as object) }))
        throw request.validationError
      }
      const fields = route.input && (hasBody(route) ? request.body : request.query)
      const input = { ...(fields as object), ...(request.params as object) }
      reply.code(route.status ?? 200)
      const actor = request.actor ?? stranger()
      const call = (): Promise<unknown> =>
        router.dispatch(endpoint, input, { actor, status: (code) => reply.code(code) })
      // Health says how things are now.
      const answer = await (route.method === 'GET' && name !== 'getHealth' ? retryBriefly(call) : call())
      return route.output === 'bytes' ? sendDownload(reply, answer as Download) : answer
    },
  })
}

/** An upload is held in memory several times over, so each is read only once the one before it has been answered. */
function inTurn(): preParsingAsyncHookHandler {
  let last: Promise<unknown> = Promise.resolve()
  return async (_request, reply) => {
    const answered = new Promise((resolve) => reply.raw.once('close', resolve))
    const before = last
    last = before.then(() => within(SLOW_UPLOAD_MS, answered))
    await before
  }
}

function hasBody({ method }: Route): boolean {
  return method === 'POST' || method === 'PATCH'
}

export function inputSchemaOf(route: Route): FastifySchema {
  return route.input ? { [hasBody(route) ? 'body' : 'querystring']: route.input } : {}
}

/** Always an attachment in a sandbox, so that a file written by an agent can never run as a page of this origin. */
function sendDownload(reply: FastifyReply, { body, mediaType, fileName }: Download): FastifyReply {
  return reply
    .header('content-type', mediaType)
    .header('content-disposition', contentDisposition(fileName))
    .header('content-security-policy', "default-src 'none'; sandbox")
    .send(payloadOf(body))
}

function payloadOf(body: Download['body']): Uint8Array | Readable {
  if (typeof body === 'string') return Buffer.from(body)
  return body instanceof Uint8Array || body instanceof Readable ? body : Readable.from(body, { objectMode: false })
}
