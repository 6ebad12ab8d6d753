import { setTimeout as sleep } from 'node:timers/promises'
import { awakeTimeout, excerpt, hasCode, messageOf, TenutoError } from '@tenuto/contracts'

const TIMEOUT_MS = 60_000
/** A longer wait for a rate limit is left to the caller. */
const LONGEST_WAIT_MS = 10_000
/** What GitHub asks for where a limit names no time. */
const UNSTATED_WAIT_MS = 60_000
const TRIES = 3
export const MAX_PAGES = 100

/** Every request to one forge goes through here, so that all keep to its rate limit and no error holds its token. */
export class Connection {
  readonly url: string
  #limitedUntil = 0

  /** `remedy` says what to do about a token that is refused. */
  constructor(
    url: string,
    readonly token: string,
    private readonly remedy: string,
  ) {
    this.url = url.replace(/\/+$/, '')
  }

  /** A `fetch` that keeps to `apiUrl`'s host, whatever a link to a next page says, and rejects for an error status. */
  fetchFrom(apiUrl: string): (url: string, init?: RequestInit) => Promise<Response> {
    const { origin } = new URL(apiUrl)
    return async (url, init) => {
      const { pathname, search } = new URL(url)
      for (let tries = 1; ; tries++) {
        await this.#waitForLimit(tries > TRIES)
        const response = await this.#send(origin + pathname + search, init)
        const said = response.ok ? '' : await response.text()
        if (this.#noteLimit(response, said)) continue
        if (!response.ok) throw this.#refusal(response.status, said, pathname)
        if (!response.headers.get('content-type')?.startsWith('text/html')) return response
        throw new TenutoError('forge_failed', `${this.url} answered with a web page. Check the forge's api and url.`)
      }
    }
  }

  async #send(url: string, init?: RequestInit): Promise<Response> {
    try {
      return await fetch(url, { ...init, signal: awakeTimeout(TIMEOUT_MS) })
    } catch (error) {
      const reason = this.#hide(messageOf((error instanceof Error && error.cause) || error))
      throw new TenutoError('forge_failed', `Could not reach ${this.url}: ${reason}. Check its url, and try again.`)
    }
  }

  async #waitForLimit(givesUp: boolean): Promise<void> {
    const wait = this.#limitedUntil - Date.now()
    if (wait <= LONGEST_WAIT_MS && !givesUp) return wait > 0 ? sleep(wait) : undefined
    const message = `${this.url} has had too many requests. Try again in ${Math.max(1, Math.ceil(wait / 60_000))} min.`
    throw new TenutoError('rate_limited', message, { details: { retry_after_ms: Math.max(wait, 0) } })
  }

  /** Gives whether the request was refused for a limit. GitHub's headers start with `x-`, and GitLab's do not. */
  #noteLimit({ status, headers }: Response, said: string): boolean {
    const header = (name: string): string | null =>
      headers.get(`x-ratelimit-${name}`) ?? headers.get(`ratelimit-${name}`)
    const [retryAfter, isSpent] = [headers.get('retry-after'), header('remaining') === '0']
    // A secondary limit of GitHub's may be told from a lack of permission by its words alone.
    const isRefused = status === 429 || (status === 403 && (isSpent || retryAfter !== null || /rate limit/i.test(said)))
    if (!isRefused && !isSpent) return false
    const now = Date.parse(headers.get('date') ?? '') || Date.now()
    const waits = [
      retryAfter === null ? Number.NaN : Number(retryAfter) * 1000,
      Date.parse(retryAfter ?? '') - now,
      isSpent ? Number(header('reset') ?? Number.NaN) * 1000 - now : Number.NaN,
    ]
    this.#limitedUntil = Date.now() + (waits.find(Number.isFinite) ?? (isRefused ? UNSTATED_WAIT_MS : 0))
    return isRefused
  }

  #refusal(status: number, said: string, path: string): TenutoError {
    const reason = excerpt(this.#hide(reasonIn(said)), 500).replace(/\.$/, '') || 'it gave no reason'
    const options = { details: { status } }
    if (status === 404) {
      const message = `${this.url} has nothing at ${path}. Check the number, and that the token can see that repo.`
      return new TenutoError('not_found', message, options)
    }
    if (status >= 500) return new TenutoError('forge_failed', `${this.url} failed with ${status}. Try again.`, options)
    const remedy = status === 401 || status === 403 ? ` ${this.remedy}` : ''
    return new TenutoError('forge_refused', `${this.url} refused: ${reason}.${remedy}`, options)
  }

  #hide(text: string): string {
    return text.replaceAll(this.token, '[token]')
  }
}

function reasonIn(said: string): string {
  try {
    const { message, error, errors } = JSON.parse(said)
    const words = (part: { message?: string }): string =>
      typeof part === 'string' ? part : (part.message ?? JSON.stringify(part))
    return [message, error, errors].flat().filter(Boolean).map(words).join(': ')
  } catch {
    return said.startsWith('<') ? '' : said
  }
}

/** For what a token may not be allowed to see, or an older forge may lack. */
export function orIfHidden<Value>(fallback: Value): (error: unknown) => Value {
  return (error) => {
    if (hasCode(error, 'not_found', 'forge_refused') && error.details.status !== 401) return fallback
    throw error
  }
}
