import { Duration, HOUR_MS, MINUTE_MS, messageOf, type ScheduleDefinition, TenutoError } from '@tenuto/contracts'
import { instantOf, wallClock } from '../../base/wall-clock.ts'

type Timing = Pick<ScheduleDefinition, 'cron' | 'every' | 'at' | 'time_zone'>

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d?:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:\d\d)?$/
/** Longer than any change of the clocks. */
const CHANGE_MS = 3 * HOUR_MS

/**
 * The first time after `now`, or null if there is none. Every time in between is passed over, which is why a schedule
 * fires once however long Tenuto was down. An interval keeps the beat of `anchor`.
 */
export async function nextTime(timing: Timing, now: number, anchor = now): Promise<Date | null> {
  if (timing.cron) return nextByCron(timing.cron, timing.time_zone, now)
  if (timing.at) return Date.parse(timing.at) > now ? new Date(timing.at) : null
  const interval = intervalOf(timing.every ?? '')
  return new Date(anchor + (Math.floor((now - anchor) / interval) + 1) * interval)
}

/** Reads a time that has no offset in `timeZone`. */
export function parseTime(text: string, timeZone: string): string {
  const [, date, time = '', seconds = ':00', offset] = DATE_TIME.exec(text.toUpperCase()) ?? []
  const written = `${date}T${time.padStart(5, '0')}${seconds}`
  const wall = new Date(`${written}Z`)
  const instant = Date.parse(written + (offset ?? 'Z'))
  if (Number.isNaN(instant) || !wall.toISOString().startsWith(`${date}T`)) {
    throw new TenutoError('invalid_request', `"${text}" is not a time. Write one such as "2030-01-31 09:00".`)
  }
  return new Date(offset ? instant : instantOf(instant, timeZone)).toISOString()
}

function intervalOf(text: string): number {
  const interval = Duration.safeParse(text).data ?? 0
  if (interval >= MINUTE_MS) return interval
  throw new TenutoError('invalid_request', `"${text}" is not an interval from "1m" to "24d". Write one such as "6h".`)
}

async function nextByCron(cron: string, tz: string, now: number): Promise<Date> {
  const { CronExpressionParser } = await import('cron-parser')
  // Begun just after the clocks change, the parser repeats the time that came twice and drops the one that never came.
  const read = wallClock(tz)
  const hasChanged = read(now) - read(now - CHANGE_MS) !== CHANGE_MS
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
