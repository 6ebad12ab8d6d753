import { DAY_MS } from '@tenuto/contracts'

/** The time in milliseconds since the epoch. It is passed in, so that a test can set it. */
export type Clock = () => number

/** Gives a function from an instant to what the zone's clocks then show, read as if that were UTC. */
export function wallClock(timeZone: string): (instant: number) => number {
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' })
  return (instant) => Date.parse(`${format.format(instant).replace(' ', 'T')}Z`) + (instant % 1000)
}

/** When the zone's clocks show `wall`: the first time if they show it twice, and an hour on if they skip it. */
export function instantOf(wall: number, timeZone: string): number {
  const read = wallClock(timeZone)
  const byOffsetAt = (instant: number): number => wall - (read(instant) - instant)
  const earlier = byOffsetAt(wall - DAY_MS)
  return [earlier, byOffsetAt(wall + DAY_MS)].find((instant) => read(instant) === wall) ?? earlier
}

export function startOfDay(instant: number, timeZone: string): number {
  const wall = wallClock(timeZone)(instant)
  return instantOf(wall - (wall % DAY_MS), timeZone)
}
