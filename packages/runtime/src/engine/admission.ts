import type { Config } from '@tenuto/contracts'
import type { TaskKinds } from './feature-hooks.ts'
import type { Flight } from './in-flight.ts'

type Candidate = Pick<Flight, 'kind' | 'limit' | 'isChild'>

/**
 * Why a task whose chat is free cannot start beside `flights`, or null if it can. A task that waits for a person or for
 * its children leaves its place to another, but keeps its agent's process, and so counts as one of the warm sessions.
 */
export function whyNoRoom(
  { config, taskKinds }: { config: Config; taskKinds: TaskKinds },
  { kind, limit, isChild }: Candidate,
  flights: (Candidate & Pick<Flight, 'waitsFor'>)[],
): string | null {
  const most = config.turns.max_parallel
  const working = flights.filter(({ waitsFor }) => waitsFor === null)
  if (working.length >= most) return `Waiting for a turn of another chat to end, since turns.max_parallel is ${most}.`
  const share = Math.ceil(most * (taskKinds[kind]?.share ?? 1))
  if (working.filter((flight) => flight.kind === kind).length >= share) {
    return `Waiting for another ${kind} to end, since they take at most ${share} of turns.max_parallel.`
  }
  if (limit && working.filter((flight) => flight.limit === limit).length >= (config.limits[limit] ?? Infinity)) {
    return `Waiting for another turn to end, since the limit "${limit}" is reached.`
  }
  if (flights.length < most + config.pool.max_warm) return null
  // While nothing works, a child is let past the cap. The deepest goes first, and none follows a child that waits for a
  // person, so that is one to a level.
  const childAsks = flights.some((flight) => flight.isChild && flight.waitsFor === 'person')
  if (isChild && working.length === 0 && !childAsks) return null
  const advice = flights.some(({ waitsFor }) => waitsFor === 'person') ? ' Answer or stop a chat that needs you.' : ''
  return `Waiting for an agent's process, since turns.max_parallel and pool.max_warm together allow ${most + config.pool.max_warm}.${advice}`
}
