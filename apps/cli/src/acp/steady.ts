import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import { hasCode, type Routes, routes } from '@tenuto/contracts'
import type { Connection } from '../connection/connect.ts'

/** Writes that do no harm if they arrive twice. All input here has an idempotency key. */
const REPEATABLE = ['createProject', 'sendInput', 'cancelTask', 'cancelRun', 'answerPermission', 'updateChat']
const RETRY_MS = [0, 250, 1000, 2000, 4000]

/**
 * A connection for a process that lives as long as an editor. A call that finds the daemon gone brings it back and is
 * made again; one that must not be made twice makes sure of the daemon first.
 */
export function steady(connection: Connection): Connection {
  const patiently = async (attempt: () => Promise<unknown>, failures = 0): Promise<unknown> => {
    try {
      if (failures > 0) await connection.revive()
      return await attempt()
    } catch (error) {
      if (!hasCode(error, 'daemon_unreachable', 'shutting_down') || failures === RETRY_MS.length) throw error
      await sleep(RETRY_MS[failures])
      return patiently(attempt, failures + 1)
    }
  }
  const calls = Object.entries(routes).map(([name, { method }]) => {
    const call = connection.api[name as keyof Routes] as (request: unknown) => Promise<unknown>
    const repeatable = method === 'GET' || REPEATABLE.includes(name)
    return [
      name,
      (request: unknown): Promise<unknown> =>
        repeatable ? patiently(() => call(request)) : patiently(connection.api.getStatus).then(() => call(request)),
    ]
  })
  return { ...connection, api: Object.fromEntries(calls) as Api }
}
