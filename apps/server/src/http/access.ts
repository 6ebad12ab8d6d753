import { isIP } from 'node:net'
import { hostname } from 'node:os'
import { type Config, OWNER_ID, SOCKET_TOKEN_PREFIX, TenutoError } from '@tenuto/contracts'
import { type Actor, invitationEnded, type Runtime } from '@tenuto/runtime'
import type { FastifyRequest } from 'fastify'
import type { Token } from '../token/token.ts'
import { SignIns } from './sign-ins.ts'

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]']
const EVERY_ADDRESS = ['0.0.0.0', '::']

/**
 * Refuses a request that names a host other than the daemon's own, which is how DNS rebinding shows, or that comes
 * from another site's page. A Host may name any port, since a tunnel forwards from one; an Origin must match the Host.
 */
export function checkSite({ headers }: FastifyRequest, config: Pick<Config, 'host' | 'public_url'>): void {
  const publicUrl = config.public_url ? new URL(config.public_url) : null
  const host = parseUrl(`http://${headers.host}`)
  if (!host || !(host.hostname === publicUrl?.hostname || isOwnName(host.hostname, config.host))) {
    const message = `Tenuto does not answer to the host "${headers.host}". To reach it by that name, set public_url in config.toml.`
    throw new TenutoError('forbidden', message)
  }
  const { origin } = headers
  if (origin !== undefined && origin !== host.origin && origin !== publicUrl?.origin) {
    const message = `Tenuto refuses requests from pages of ${origin}. If that is its own address, set public_url in config.toml.`
    throw new TenutoError('forbidden', message)
  }
}

type Headed = Pick<FastifyRequest, 'headers'>

export function bearerOf({ headers }: Headed): string | undefined {
  return /^bearer +(\S+)\s*$/i.exec(headers.authorization ?? '')?.[1]
}

/** A browser can give a socket no header, so it offers the token as a protocol. */
function secretOf(request: Headed): string {
  const protocols = request.headers['sec-websocket-protocol']?.split(',').map((protocol) => protocol.trim())
  const offered = protocols?.find((protocol) => protocol.startsWith(SOCKET_TOKEN_PREFIX))
  return bearerOf(request) ?? offered?.slice(SOCKET_TOKEN_PREFIX.length) ?? ''
}

/** Knows each request's caller by their token. */
export class Callers {
  readonly #signIns: SignIns

  constructor(
    private readonly token: Token,
    private readonly runtime: Runtime,
  ) {
    this.#signIns = new SignIns(runtime)
  }

  /** Null if its token is not valid, or no longer. */
  find(request: Headed): Actor | null {
    const { access } = this.runtime
    const secret = secretOf(request)
    return this.token.matches(secret) ? access.actorOf(OWNER_ID) : access.authenticate(secret)
  }

  async admit(request: FastifyRequest): Promise<Actor> {
    const isInvited = request.routeOptions.config.needs === 'invitation'
    const actor = isInvited ? this.runtime.access.invitee(secretOf(request)) : this.find(request)
    if (actor && !isInvited) await this.#signIns.succeeded(actor, request.ip)
    if (actor) return actor
    await this.#signIns.failed(secretOf(request), request.ip)
    if (isInvited) throw invitationEnded()
    const message = secretOf(request).startsWith('tnt_')
      ? 'That token has expired or been revoked, or is mistyped. Ask an admin for a new one.'
      : "Send the token from the file `token` in Tenuto's home as `Authorization: Bearer TOKEN`, or run `tenuto open`."
    throw new TenutoError('unauthorized', message)
  }
}

function isOwnName(name: string, listening: string): boolean {
  const bare = name.replace(/^\[|\]$/g, '')
  if (LOOPBACK.includes(name) || bare === listening.toLowerCase()) return true
  return EVERY_ADDRESS.includes(listening) && (isIP(bare) !== 0 || name === hostname().toLowerCase())
}

function parseUrl(text: string): URL | null {
  const url = URL.canParse(text) ? new URL(text) : null
  return url && url.href === `${url.origin}/` ? url : null
}
