import { setTimeout as sleep } from 'node:timers/promises'
import { isConnectionLoss } from '@tenuto/db'

/** How long a request waits for the database to come back. */
export const REQUEST_PATIENCE_MS = 20_000

export interface Patience {
  /** Once it aborts, the next failure is final. */
  until: AbortSignal
  /** Which failures to wait out; by default a lost connection. */
  when?: (error: unknown) => boolean
}

/** Runs `attempt` again until the database answers. It must be safe to repeat. */
export async function waitOutDatabase<Result>(
  attempt: (again: boolean) => Promise<Result>,
  { until, when = isConnectionLoss }: Patience,
): Promise<Result> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt(failures > 0)
    } catch (error) {
      if (until.aborted || !when(error)) throw error
      await sleep(Math.min(50 * 2 ** failures, 1000))
    }
  }
}
