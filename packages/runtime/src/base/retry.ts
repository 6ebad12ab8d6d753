import { AwakeTimer, hasCode } from '@tenuto/contracts'
import { explainDatabaseError, isConnectionLoss } from '@tenuto/db'
import pRetry from 'p-retry'

/** How long a request waits for the database to come back. */
const REQUEST_RETRY_MS = 20_000

interface RetryOptions {
  /** Once it aborts, the next failure is final. */
  until: Pick<AbortSignal, 'aborted'>
  /** Which failures to try again after; by default a lost connection to the database. */
  when?: (error: unknown) => boolean
}

/** Repeats a read until the database answers or the daemon stops. */
export type WithRetry = <Result>(read: () => Promise<Result>) => Promise<Result>

/** Runs `attempt` until it succeeds. It must be safe to repeat. */
export function retryUntil<Result>(
  attempt: (again: boolean) => Promise<Result>,
  { until, when = isConnectionLoss }: RetryOptions,
): Promise<Result> {
  return pRetry((number) => attempt(number > 1), {
    retries: Number.POSITIVE_INFINITY,
    minTimeout: 50,
    maxTimeout: 1000,
    shouldRetry: ({ error }) => !until.aborted && when(error),
  })
}

/** The same, for as long as a request may wait. */
export function retryBriefly<Result>(attempt: (again: boolean) => Promise<Result>): Promise<Result> {
  const until = { aborted: false }
  const timer = new AwakeTimer(REQUEST_RETRY_MS, () => Object.assign(until, { aborted: true })).unref()
  return retryUntil(attempt, { until }).finally(() => timer.clear())
}

/** Trouble that is no fault of the work at hand, which should be tried again later. */
export function isOutage(error: unknown): boolean {
  const codes = ['database_unavailable', 'disk_full', 'shutting_down'] as const
  return isConnectionLoss(error) || hasCode(explainDatabaseError(error), ...codes)
}
