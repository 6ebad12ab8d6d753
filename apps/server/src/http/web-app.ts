import fs from 'node:fs/promises'
import path from 'node:path'
import { ARTIFACT_POLICY, TenutoError } from '@tenuto/contracts'
import type { FastifyInstance, FastifyRequest } from 'fastify'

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

/** The kinds of file that the build makes. */
const MEDIA_TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.webmanifest': 'application/manifest+json',
  '.woff2': 'font/woff2',
}

/** It leads to no other folder, and spells the artifacts' frame in one way, even where letter case does not count. */
const FILE_NAME = /^\/(assets\/[\w.-]{1,200}|[a-z\d.-]{1,200})$/

/** Serves the built web app, whose page answers every address that is neither the API's nor a file's. */
export function serveWebApp(app: FastifyInstance, root: string): void {
  app.setNotFoundHandler(async (request, reply) => {
    const [address = ''] = request.url.split('?')
    const isPage = !/^\/api(\/|$)/.test(address) && path.extname(address) === ''
    const name = isPage ? '/index.html' : address
    const type = MEDIA_TYPES[path.extname(name)]
    if (type && FILE_NAME.test(name) && ['GET', 'HEAD'].includes(request.method)) {
      const file = path.join(root, name)
      const takesGzip = /\.(js|css)$/.test(name) && /\bgzip\b/.test(String(request.headers['accept-encoding']))
      const gzipped = takesGzip && (await readIfThere(`${file}.gz`))
      const content = gzipped || (await readIfThere(file))
      if (gzipped) reply.header('content-encoding', 'gzip')
      if (content) return reply.type(type).headers(headersOf(name, request)).send(content)
    }
    throw new TenutoError('not_found', `There is no ${request.method} ${address}. /api/openapi.json lists the routes.`)
  })
}

function readIfThere(file: string): Promise<Buffer | null> {
  return fs
    .readFile(file)
    .catch((error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? null : Promise.reject(error)))
}

function headersOf(name: string, { hostname }: FastifyRequest): Record<string, string> {
  if (name.startsWith('/assets/'))
    return { 'cache-control': 'public, max-age=31536000, immutable', vary: 'accept-encoding' }
  if (name === '/artifact-frame.html') return ARTIFACT_FRAME
  if (name !== '/index.html') return {}
  // A chat's dev server is shown in a frame, and is on another port of this host.
  const hosts = ['localhost', hostname].filter((host) => /^[\w.-]+$/.test(host))
  const frames = `frame-src 'self' ${hosts.map((host) => `http://${host}:*`).join(' ')}`
  return { 'content-security-policy': `${SECURITY_HEADERS['content-security-policy']}; ${frames}` }
}
