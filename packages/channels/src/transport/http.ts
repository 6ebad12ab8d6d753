import { awakeTimeout } from '@tenuto/contracts'
import { ChannelError } from '../errors.ts'

const TIMEOUT_MS = 120_000
/** QQ gives a new token only in the last minute of the old one. */
const RENEW_MS = 45_000

export interface Call {
  /** By default POST if there is a body, and else GET. */
  method?: string
  headers?: Record<string, string>
  /** Anything but a form or bytes is sent as JSON. */
  body?: object
  signal?: AbortSignal
}

export function rootOf(address: string | undefined, usual: string): string {
  return (address ?? usual).replace(/\/+$/, '')
}

/** Says no more of a network error than its code, since its other fields can hold the request. */
export function unreachable(platform: string, error: unknown): ChannelError {
  const { code } = Object(Object(error).cause ?? error) as { code?: unknown }
  return new ChannelError(
    'unavailable',
    `${platform} cannot be reached${typeof code === 'string' ? ` (${code})` : ''}.`,
  )
}

/** It follows no redirect, which could take a secret in the body to another host. */
export function request(platform: string, url: string, { method, headers, body, signal }: Call): Promise<Response> {
  const isJson = body !== undefined && !(body instanceof FormData || body instanceof Uint8Array)
  return fetch(url, {
    method: method ?? (body ? 'POST' : 'GET'),
    headers: { ...(isJson && { 'content-type': 'application/json; charset=utf-8' }), ...headers },
    body: isJson ? JSON.stringify(body) : (body as BodyInit | undefined),
    redirect: 'error',
    signal: AbortSignal.any([awakeTimeout(TIMEOUT_MS), ...(signal ? [signal] : [])]),
  }).catch((error: unknown) => Promise.reject(unreachable(platform, error)))
}

/** An error's page, as from a proxy, reads as empty. A success that is cut off or is no JSON counts as an outage. */
export async function jsonOf<Body>(platform: string, response: Response): Promise<Partial<Body>> {
  const body: unknown = await response.json().catch(() => null)
  if (body === null && response.ok)
    throw new ChannelError('unavailable', `${platform} gave an answer that is not JSON.`)
  return Object(body)
}

/** A token that an app's secret buys for a while. Callers at the same time share one request for it. */
export class AccessToken {
  #token: Promise<string> | undefined
  #renewAt = 0

  constructor(
    private readonly buy: () => Promise<{ token: string; seconds: number }>,
    private readonly conceal: (secret: string) => void,
  ) {}

  get(): Promise<string> {
    if (this.#token && Date.now() < this.#renewAt) return this.#token
    this.#renewAt = Number.POSITIVE_INFINITY
    this.#token = this.buy().then(({ token, seconds }) => {
      this.conceal(token)
      this.#renewAt = Date.now() + seconds * 1000 - RENEW_MS
      return token
    })
    this.#token.catch(() => this.forget())
    return this.#token
  }

  forget(): void {
    this.#token = undefined
  }
}
