import type { Readable } from 'node:stream'
import { ErrorBody, type Route, type RouteInput, type RouteOutput } from '@tenuto/contracts'
import { REQUEST_PATIENCE_MS, storable, waitOutDatabase } from '@tenuto/runtime'
import type { FastifyInstance, FastifyReply, FastifySchema } from 'fastify'
import { z } from 'zod'

/** The answer of a route whose output is `'bytes'`. */
export interface Download {
  body: Uint8Array | string | Readable
  mediaType: string
  fileName?: string
}

type Answer<R extends Route> = R['output'] extends 'bytes' ? Download : RouteOutput<R>

/** One function for each route of a table. `reply` is there for the rare route that picks its own status. */
export type Handlers<Table extends Record<string, Route>> = {
  [Name in keyof Table]: (
    input: RouteInput<Table[Name]>,
    reply: FastifyReply,
  ) => Answer<Table[Name]> | Promise<Answer<Table[Name]>>
}

type AnyHandler = (input: object, reply: FastifyReply) => unknown

/** A 1 MiB message can take six times that as JSON, and an attachment grows by a third as base64. */
const BODY_LIMIT = 8 * 2 ** 20
const UPLOAD_LIMIT = 28 * 2 ** 20

export function addRoutes<Table extends Record<string, Route>>(
  app: FastifyInstance,
  table: Table,
  handlers: Handlers<Table>,
): void {
  for (const [name, route] of Object.entries(table)) addRoute(app, name, route, handlers[name] as AnyHandler)
}

function addRoute(app: FastifyInstance, name: string, route: Route, handler: AnyHandler): void {
  const hasBody = route.method === 'POST' || route.method === 'PATCH'
  app.route({
    method: route.method,
    url: route.path,
    bodyLimit: name === 'uploadAttachment' ? UPLOAD_LIMIT : BODY_LIMIT,
    schema: schemaOf(name, route, hasBody),
    preValidation: async (request) => {
      if (hasBody) request.body ??= {}
    },
    handler: async (request, reply) => {
      const fields = route.input && (hasBody ? request.body : request.query)
      const input = storable({ ...(fields as object), ...(request.params as object) })
      reply.code(route.status ?? 200)
      const call = async (): Promise<unknown> => handler(input, reply)
      const answer = await (route.method === 'GET'
        ? waitOutDatabase(call, { until: AbortSignal.timeout(REQUEST_PATIENCE_MS) })
        : call())
      return route.output === 'bytes' ? sendDownload(reply, answer as Download) : answer
    },
  })
}

function schemaOf(name: string, route: Route, hasBody: boolean): FastifySchema {
  const parameters = [...route.path.matchAll(/:(\w+)/g)].map(([, parameter]) => [parameter, z.string()])
  const success = route.output === 'bytes' ? z.string().meta({ format: 'binary' }) : route.output
  return {
    operationId: name,
    summary: route.summary,
    ...(parameters.length > 0 && { params: z.object(Object.fromEntries(parameters)) }),
    ...(route.input && { [hasBody ? 'body' : 'querystring']: route.input }),
    response: { [route.status ?? 200]: success, default: ErrorBody },
  }
}

/** Always an attachment in a sandbox, so that a file written by an agent can never run as a page of this origin. */
function sendDownload(reply: FastifyReply, { body, mediaType, fileName }: Download): FastifyReply {
  const encoded =
    fileName && encodeURIComponent(fileName).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)
  return reply
    .header('content-type', mediaType)
    .header('content-disposition', encoded ? `attachment; filename*=UTF-8''${encoded}` : 'attachment')
    .header('content-security-policy', "default-src 'none'; sandbox")
    .send(typeof body === 'string' ? Buffer.from(body) : body)
}
