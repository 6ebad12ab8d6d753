import path from 'node:path'
import websocket from '@fastify/websocket'
import { daemonRoutes, errorStatuses, SOCKET_PROTOCOL, settingsRoutes, TenutoError } from '@tenuto/contracts'
import { endpointsOf, type Runtime } from '@tenuto/runtime'
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import { coreEndpoints } from '../routes/core.ts'
import { type DaemonFacts, daemonHandlers, settingsHandlers } from '../routes/daemon.ts'
import { Callers, checkSite } from './access.ts'
import { addRoute, schemaController } from './handlers.ts'
import { serveHosts } from './hosts.ts'
import { acceptJson } from './json-body.ts'
import { serveMcp } from './mcp.ts'
import { serveMetrics } from './metrics.ts'
import { refusalFor } from './refusals.ts'
import { ClientSocket } from './socket.ts'
import { SECURITY_HEADERS, serveWebApp } from './web-app.ts'
import { serveWebhooks } from './webhooks.ts'

export const MOST_CLIENT_FRAME_BYTES = 16 * 1024
const SIGNED_OUT = 4401

export async function createApp(runtime: Runtime, daemon: DaemonFacts, distDir: string): Promise<FastifyInstance> {
  const { logger, token, version } = daemon
  const refuse = (error: unknown, _: FastifyRequest, reply: FastifyReply): void => {
    const refusal = refusalFor(error, logger)
    // Fastify would close the connection, and a client that is still sending would get a broken pipe in place of the reason.
    if (refusal.code === 'too_large') reply.removeHeader('connection')
    reply.code(errorStatuses[refusal.code]).type('application/json').send(JSON.stringify(refusal))
  }
  const app = fastify({
    forceCloseConnections: true,
    schemaController,
    frameworkErrors: (_, request, reply) =>
      refuse(new TenutoError('not_found', 'That address is malformed.'), request, reply),
  })
  app.setErrorHandler(refuse)
  acceptJson(app)

  await app.register(websocket, {
    options: {
      maxPayload: MOST_CLIENT_FRAME_BYTES,
      handleProtocols: (offered) => offered.has(SOCKET_PROTOCOL) && SOCKET_PROTOCOL,
    },
    preClose: async () => {
      for (const client of app.websocketServer.clients) client.terminate()
    },
  })
  const callers = new Callers(token, runtime)
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(SECURITY_HEADERS)
    await daemon.settings.refresh()
    checkSite(request, runtime.config)
    await daemon.recovered
    if (!needsToken(request)) return
    request.actor = await callers.admit(request)
    // What declares nothing is for admins alone, and they are told apart before any body is read.
    const { needs = 'admin' } = request.routeOptions.config
    if (needs === 'admin' && !request.is404) await runtime.access.check(request.actor, needs)
  })
  token.onRotate(() => runtime.access.review())
  // A worker's link to a terminal is a socket too.
  app.websocketServer.on('connection', (socket, raw) => {
    const stop = runtime.access.onChange(() => {
      if (!callers.find(raw)) socket.close(SIGNED_OUT, 'The token is no longer valid')
    })
    socket.once('close', stop)
  })

  serveMetrics(app, runtime)
  serveMcp(app, runtime, daemon)
  await serveHosts(app, runtime)
  await serveWebhooks(app, runtime)
  let described: Promise<unknown> | undefined
  app.get('/api/openapi.json', { config: { needs: 'self' } }, () => {
    described ??= import('./openapi.ts').then(({ describeApi }) => describeApi(runtime.router.endpoints, version))
    return described
  })
  app.get('/api/ws', { websocket: true, config: { needs: 'self' } }, (socket, request) =>
    new ClientSocket(socket, runtime, () => callers.find(request)).serve(),
  )
  runtime.router.add([
    ...endpointsOf(daemonRoutes, daemonHandlers(runtime, daemon)),
    ...endpointsOf(settingsRoutes, settingsHandlers(runtime, daemon)),
    ...coreEndpoints(runtime),
  ])
  for (const endpoint of runtime.router.endpoints) addRoute(app, runtime, endpoint)
  serveWebApp(app, path.join(distDir, 'web'))
  return app
}

/** Judged by the route that matched, because an address can be spelled in many ways. */
function needsToken(request: FastifyRequest): boolean {
  const route = request.routeOptions.url ?? request.url
  return request.routeOptions.config.needs !== 'nothing' && /^\/(api\b|metrics$)/.test(route)
}
