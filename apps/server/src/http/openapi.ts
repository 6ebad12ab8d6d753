import swagger from '@fastify/swagger'
import { ErrorBody } from '@tenuto/contracts'
import type { Endpoint } from '@tenuto/runtime'
import fastify, { type FastifySchema } from 'fastify'
import { jsonSchemaTransform } from 'fastify-type-provider-zod'
import { z } from 'zod'
import { inputSchemaOf, schemaController } from './handlers.ts'

/** The OpenAPI document. It is drawn from an app that never listens, so that the daemon's start need not pay for it. */
export async function describeApi(endpoints: readonly Endpoint[], version: string): Promise<unknown> {
  const app = fastify({ schemaController, exposeHeadRoutes: false })
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Tenuto', version },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
  })
  for (const endpoint of endpoints) {
    app.route({ method: endpoint.route.method, url: endpoint.route.path, schema: schemaOf(endpoint), handler() {} })
  }
  await app.ready()
  return app.swagger()
}

function schemaOf({ name, route }: Endpoint): FastifySchema {
  const parameters = [...route.path.matchAll(/:(\w+)/g)].map(([, parameter]) => [parameter, z.string()])
  const success = route.output === 'bytes' ? z.string().meta({ format: 'binary' }) : route.output
  return {
    operationId: name,
    summary: route.summary,
    ...(parameters.length > 0 && { params: z.object(Object.fromEntries(parameters)) }),
    ...inputSchemaOf(route),
    response: { [route.status ?? 200]: success, default: ErrorBody },
  }
}
