/** The time in milliseconds since the epoch. It is passed in, so that a test can set it. */
export type Clock = () => number

export async function startOfDay(instant: number, timeZone: string): Promise<number> {
  const { Temporal } = await import('temporal-polyfill')
  return Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(timeZone).startOfDay().epochMilliseconds
}
