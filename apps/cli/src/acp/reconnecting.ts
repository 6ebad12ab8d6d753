import type { Api } from '@tenuto/client'
import { hasCode, type Routes, routeAddresses } from '@tenuto/contracts'
import pRetry from 'p-retry'
import type { Connection } from '../connection/connect.ts'

/** Writes that do no harm if they arrive twice. All input here has an idempotency key. */
const REPEATABLE = ['createProject', 'sendInput', 'cancelTask', 'cancelRun', 'answerPermission', 'updateChat']

/**
 * A connection for a process that lives as long as an editor. A call that finds the daemon gone brings it back and is
 * made again; one that must not be made twice makes sure of the daemon first.
 */
export function reconnecting(connection: Connection): Connection {
  const withRetry = (call: () => Promise<unknown>): Promise<unknown> =>
    pRetry((attempt) => (attempt > 1 ? connection.revive().then(call) : call()), {
      retries: 6,
      minTimeout: 125,
      shouldRetry: ({ error }) => hasCode(error, 'daemon_unreachable', 'shutting_down'),
    })
  const calls = Object.entries(routeAddresses).map(([name, { method }]) => {
    const call = connection.api[name as keyof Routes] as (request: unknown) => Promise<unknown>
    const repeatable = method === 'GET' || REPEATABLE.includes(name)
    return [
      name,
      (request: unknown): Promise<unknown> =>
        repeatable
          ? withRetry(() => call(request))
          : withRetry(() => connection.api.getStatus()).then(() => call(request)),
    ]
  })
  return { ...connection, api: Object.fromEntries(calls) as Api }
}
