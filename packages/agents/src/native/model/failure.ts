import { messageOf, TenutoError } from '@tenuto/contracts'
import { APICallError, TypeValidationError } from 'ai'
import { cleanText } from '../../clean-output.ts'
import { LONGEST_WAIT_MS, resetIn, tellsOfLimit, usageLimit } from '../../limits/usage-limit.ts'
import { keyRemedy, type ModelChoice, type Provider } from '../providers.ts'

export interface Failure {
  error: TenutoError
  /** Whether the same request may succeed later. */
  transient: boolean
  /** The wait that the provider asked for. */
  retryAfterMs?: number
}

/** A request that the provider will not take as it is. `words` is its whole answer, which may say what to change. */
export class Refusal extends TenutoError {
  readonly #words: string

  constructor(message: string, status: number, words: string) {
    super('agent_error', message, { details: { status } })
    this.#words = words.slice(0, LONGEST_WORDS)
  }

  get words(): string {
    return this.#words
  }
}

/** The most tokens that the provider takes in one request, and how many it counted in this one, where it says. */
export interface Excess {
  limit: number
  requested?: number
}

export class Overflow extends TenutoError {
  constructor(
    message: string,
    status: number | undefined,
    readonly excess: Excess | null,
  ) {
    super('context_overflow', message, { details: { status } })
  }
}

const LONGEST_WORDS = 8000
/** OpenAI's and Groq's wording, then Anthropic's, then Google's. */
const MINUTE_LIMITS = [
  /tokens per min.{0,30}?Limit:? (\d+)/i,
  /([\d,]+) input tokens per minute/i,
  /input_token_count, limit: (\d+)/i,
]
/** llama.cpp answers 500 to a request that its chat template, its grammar or its model cannot take, and would do so again. */
const LASTING_FAULT = /jinja|grammar|schema|input is not supported/i

/** Few servers give an overflow a code of its own, so their words are all there is to go by. */
const OVERFLOW = [
  /context[_ ](length|size|window|limit)|request_too_large|too many tokens|model token limit/i,
  /(prompt|input) (is )?too long|(maximum prompt|allowed input|range of input) length/i,
  /input token count|reduce the length of the messages/i,
]
/** Errors that arrive inside a stream have a type in place of a status. */
const STATUS_BY_TYPE: Record<string, number> = {
  invalid_request_error: 400,
  exceed_context_size_error: 400,
  context_length_exceeded: 400,
  authentication_error: 401,
  permission_error: 403,
  not_found_error: 404,
}

/** What a failed call means for the user, and whether to try again. `tokens` is the request's size, by estimate. */
export function explainFailure(cause: unknown, { ref, provider }: ModelChoice, tokens = 0): Failure {
  if (cause instanceof TenutoError) return { error: cause, transient: false }
  if (TypeValidationError.isInstance(cause)) return { error: wrongApi(provider), transient: false }
  const { status, said, body, headers } = factsOf(cause)
  const words = cleanText(provider.key ? said.replaceAll(provider.key, '[the key]') : said, 600)
  const fail = (code: TenutoError['code'], message: string, transient = false): Failure => ({
    error: new TenutoError(code, message, { details: { status } }),
    transient,
    retryAfterMs: retryAfter(headers),
  })
  const entry = `providers.${provider.name}`
  const wait = retryAfter(headers)
  const resetsAt = wait === undefined ? resetIn(body) : Date.now() + wait
  const limited = (): Failure => ({ error: usageLimit(provider.name, words, resetsAt), transient: false })
  if (status === 402 || (status !== undefined && tellsOfLimit(body))) return limited()
  if (status === 401 || status === 403 || body.includes('API_KEY_INVALID')) {
    return fail('agent_auth_required', `${provider.name} refused the key (${words}). ${keyRemedy(provider)}`)
  }
  const excess = overMinuteLimit(body, tokens)
  if (excess) {
    const message = `The request is over the tokens that ${ref} takes in a minute (${words}). Raise that limit, or choose another model.`
    return { error: new Overflow(message, status, excess), transient: false }
  }
  if (status === 413 || (status !== 429 && OVERFLOW.some((wording) => wording.test(body)))) {
    const message = `The request is too long for ${ref} (${words}). Lower ${entry}.context_window.`
    const limit = figure(body, /"n_ctx":\s*(\d+)/)
    const stated = limit ? { limit, requested: figure(body, /"n_prompt_tokens":\s*(\d+)/) } : null
    return { error: new Overflow(message, status, stated), transient: false }
  }
  if ((status === 404 && !body.includes('support tool use')) || body.includes('model_not_found')) {
    return fail('unknown_model', `${provider.name} has no model for ${ref} (${words}). Check it and ${entry}.base_url.`)
  }
  if (status === 429 && resetsAt && resetsAt - Date.now() > LONGEST_WAIT_MS) return limited()
  if (status === undefined || status < 400) {
    const message = `The connection to ${provider.base_url} failed (${words}). Check that the server is running.`
    return fail('agent_error', message, true)
  }
  const message = `${provider.name} answered ${status} (${words}).`
  const transient = status === 408 || status === 429 || status > 500 || (status === 500 && !LASTING_FAULT.test(body))
  return transient ? fail('agent_error', message, true) : { error: new Refusal(message, status, body), transient }
}

/** Null unless this request alone is over a limit of tokens a minute, so that no wait would let it through. */
function overMinuteLimit(body: string, tokens: number): Excess | null {
  const limit = MINUTE_LIMITS.map((wording) => figure(body, wording)).find(Boolean)
  const requested = figure(body, /Requested:? ~?(\d+)/i)
  return limit && (requested ?? tokens) > limit ? { limit, requested } : null
}

function wrongApi({ name, api, base_url }: Provider): TenutoError {
  const remedy = api === 'openai-chat' ? 'Check it and base_url.' : 'Most servers take "openai-chat".'
  const message = `${base_url} did not answer in the form of "${api}", which providers.${name}.api names. ${remedy}`
  return new TenutoError('agent_error', message)
}

function figure(body: string, wording: RegExp): number | undefined {
  return Number(wording.exec(body)?.[1]?.replaceAll(',', '')) || undefined
}

function factsOf(cause: unknown): { status?: number; said: string; body: string; headers?: Record<string, string> } {
  if (APICallError.isInstance(cause)) {
    const { statusCode: status, message: said, responseBody = '', responseHeaders: headers } = cause
    return { status, said, body: `${said} ${responseBody}`, headers }
  }
  if (cause instanceof Error || typeof cause !== 'object' || cause === null) {
    return { said: messageOf(cause), body: messageOf(cause) }
  }
  const body = JSON.stringify(cause)
  const inner = ('error' in cause ? cause.error : cause) as { type?: string; code?: string | number; message?: string }
  const named = STATUS_BY_TYPE[inner?.code ?? ''] ?? STATUS_BY_TYPE[inner?.type ?? '']
  return { status: typeof inner?.code === 'number' ? inner.code : (named ?? 500), said: inner?.message ?? body, body }
}

/** `Retry-After` is a number of seconds or a date. */
function retryAfter(headers: Record<string, string> = {}): number | undefined {
  const value = headers['retry-after'] ?? ''
  const waits = [Number.parseFloat(headers['retry-after-ms'] ?? ''), Number(value || Number.NaN) * 1000]
  const wait = [...waits, Date.parse(value) - Date.now()].find(Number.isFinite)
  return wait === undefined ? undefined : Math.max(0, wait)
}
