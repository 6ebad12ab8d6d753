/**
 * - `unavailable`: an outage. It is tried again, for as long as that takes.
 * - `rate_limited`: it is tried again after `retryAfterMs`.
 * - `unauthorized`: the bot's credentials are refused. What is to be sent waits.
 * - `needs_message`: the bot may not write here until somebody writes to it. What is to be sent waits for that.
 * - `refused`: this message, edit or file will never be taken, so it is given up.
 */
export type Failure = 'unavailable' | 'rate_limited' | 'unauthorized' | 'needs_message' | 'refused'

/** It has no `cause`, since an SDK's error often holds the request, and so the token. */
export class ChannelError extends Error {
  constructor(
    readonly failure: Failure,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message)
    this.name = 'ChannelError'
  }
}

/** What an HTTP status means on most platforms. */
export function failureOf(status: number): Failure {
  if (status === 401) return 'unauthorized'
  if (status === 429) return 'rate_limited'
  return status >= 400 && status < 500 && status !== 408 ? 'refused' : 'unavailable'
}
