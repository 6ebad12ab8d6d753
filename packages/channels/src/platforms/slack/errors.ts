import { WebAPIHTTPError, WebAPIPlatformError, WebAPIRateLimitedError, WebAPIRequestError } from '@slack/web-api'
import { ChannelError, type Failure, failureOf } from '../../errors.ts'
import { unreachable } from '../../transport/http.ts'

const FAILURES: [Failure, RegExp][] = [
  ['unauthorized', /^(invalid_auth|not_authed|token_revoked|token_expired|account_inactive|not_allowed_token_type)$/],
  ['rate_limited', /^rate_?limited$/],
  ['needs_message', /^(not_in_channel|is_archived)$/],
  // The SDK gives an answer that is not JSON in place of a code.
  ['unavailable', /^(internal_error|fatal_error|service_unavailable|request_timeout|)$|\W/],
]

export function explain(error: unknown): never {
  if (error instanceof WebAPIRateLimitedError)
    throw new ChannelError('rate_limited', 'Slack asks the bot to slow down.', error.retryAfter * 1000)
  if (error instanceof WebAPIRequestError) throw unreachable('Slack', error.original)
  if (error instanceof WebAPIHTTPError)
    throw new ChannelError(failureOf(error.statusCode), `Slack answered with ${error.statusCode}.`)
  if (!(error instanceof WebAPIPlatformError)) throw new ChannelError('unavailable', 'Slack did not finish a request.')
  const { error: code = '', needed } = error.data as { error?: string; needed?: string }
  const failure = FAILURES.find(([, codes]) => codes.test(code))?.[0] ?? 'refused'
  if (failure === 'unauthorized')
    throw new ChannelError(failure, `Slack refuses a token (${code}). token_env needs xoxb-…, app_token_env xapp-….`)
  const advice = needed ? ` Give the app the scope ${needed}, and install it again.` : ''
  throw new ChannelError(failure, `Slack says: ${code.slice(0, 100)}.${advice}`)
}
