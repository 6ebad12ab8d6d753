import path from 'node:path'
import fastifyStatic from '@fastify/static'
import { ARTIFACT_POLICY, TenutoError } from '@tenuto/contracts'
import type { FastifyInstance } from 'fastify'

export const SECURITY_HEADERS = {
  'content-security-policy': [
    "default-src 'self'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' blob: data:",
    "font-src 'self'",
    "connect-src 'self'",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; '),
  'x-frame-options': 'DENY',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
}

/** The app gives this page an artifact to show. It has no origin, and it and all inside it can ask for nothing. */
const ARTIFACT_FRAME = {
  'content-security-policy': `sandbox allow-scripts; ${ARTIFACT_POLICY}; frame-ancestors 'self'`,
  'x-frame-options': 'SAMEORIGIN',
  'x-dns-prefetch-control': 'off',
  'connection-allowlist': '()',
}

/** Serves the built web app, whose page answers every address that is neither the API's nor a file's. */
export async function serveWebApp(app: FastifyInstance, root: string): Promise<void> {
  const options = { root, wildcard: false, globIgnore: ['assets/**'], cacheControl: false, preCompressed: true }
  await app.register(fastifyStatic, options)
  // One route for hundreds of files, since each route costs time at every start.
  app.get<{ Params: { name: string } }>('/assets/:name', { schema: { hide: true } }, (request, reply) =>
    reply.sendFile(request.params.name, path.join(root, 'assets')),
  )
  app.addHook('onSend', async (request, reply) => {
    // A chat's dev server is shown in a frame, and is on another port of this host.
    const isPage = !request.url.startsWith('/api/') && String(reply.getHeader('content-type')).startsWith('text/html')
    const hosts = ['localhost', request.hostname].filter((name) => /^[\w.-]+$/.test(name))
    const frames = `frame-src 'self' ${hosts.map((name) => `http://${name}:*`).join(' ')}`
    if (isPage) reply.header('content-security-policy', `${SECURITY_HEADERS['content-security-policy']}; ${frames}`)
    if (request.routeOptions.url === '/artifact-frame.html') reply.headers(ARTIFACT_FRAME)
    const named = request.routeOptions.url?.startsWith('/assets/')
    if (named && reply.statusCode < 400) reply.header('cache-control', 'public, max-age=31536000, immutable')
  })
  app.setNotFoundHandler((request, reply) => {
    const [address = ''] = request.url.split('?')
    const isPage = request.method === 'GET' && !/^\/api(\/|$)/.test(address) && path.extname(address) === ''
    if (isPage) return reply.sendFile('index.html')
    throw new TenutoError('not_found', `There is no ${request.method} ${address}. /api/openapi.json lists the routes.`)
  })
}
