import { Duration, HOUR_MS, MINUTE_MS, messageOf, type ScheduleDefinition, TenutoError } from '@tenuto/contracts'

type Timing = Pick<ScheduleDefinition, 'cron' | 'every' | 'at' | 'time_zone'>

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?$/
/** Longer than any change of the clocks. */
const CHANGE_MS = 3 * HOUR_MS

/**
 * The first time after `now`, or null if there is none. Every time in between is passed over, which is why a schedule
 * fires once however long Tenuto was down. An interval counts from `anchor`.
 */
export async function nextTime(timing: Timing, now: number, anchor = now): Promise<Date | null> {
  if (timing.cron) return nextByCron(timing.cron, timing.time_zone, now)
  if (timing.at) return Date.parse(timing.at) > now ? new Date(timing.at) : null
  const interval = intervalOf(timing.every ?? '')
  return new Date(anchor + (Math.floor((now - anchor) / interval) + 1) * interval)
}

/** A time with no offset is read in `timeZone`: the first time if its clocks show it twice, an hour on if they skip it. */
export async function parseTime(text: string, timeZone: string): Promise<string> {
  const { Temporal } = await import('temporal-polyfill')
  const [, date, hour = '', rest, offset] = DATE_TIME.exec(text.toUpperCase()) ?? []
  try {
    const time = Temporal.PlainDateTime.from(`${date}T${hour.padStart(2, '0')}${rest}`)
    return new Date(time.toZonedDateTime(offset?.replace('Z', 'UTC') ?? timeZone).epochMilliseconds).toISOString()
  } catch (cause) {
    throw new TenutoError('invalid_request', `"${text}" is not a time. Write one such as "2030-01-31 09:00".`, {
      cause,
    })
  }
}

function intervalOf(text: string): number {
  const interval = Duration.safeParse(text).data ?? 0
  if (interval >= MINUTE_MS) return interval
  throw new TenutoError('invalid_request', `"${text}" is not an interval from "1m" to "24d". Write one such as "6h".`)
}

async function nextByCron(cron: string, tz: string, now: number): Promise<Date> {
  const [{ CronExpressionParser }, { Temporal }] = await Promise.all([
    import('cron-parser'),
    import('temporal-polyfill'),
  ])
  // Begun just after the clocks change, the parser repeats the time that came twice and drops the one that never came.
  const offsetAt = (instant: number): string =>
    Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(tz).offset
  const hasChanged = offsetAt(now) !== offsetAt(now - CHANGE_MS)
  const currentDate = new Date(hasChanged ? now - CHANGE_MS : now)
  try {
    if (!cron.startsWith('@') && cron.split(/\s+/).length !== 5) throw new Error('it needs five fields')
    const times = CronExpressionParser.parse(cron.startsWith('@') ? cron.toLowerCase() : cron, {
      tz,
      currentDate,
      hashSeed: cron,
    })
    for (;;) {
      const time = times.next().toDate()
      if (time.getTime() > now) return time
    }
  } catch (cause) {
    const advice = 'Write minute, hour, day, month and weekday, such as "0 3 * * mon-fri".'
    throw new TenutoError('invalid_request', `"${cron}" is not a cron time: ${messageOf(cause)}. ${advice}`, { cause })
  }
}
