import { DAY_MS } from '@tenuto/contracts'

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ')
const COUNTS = 'one two three four five six seven eight nine ten eleven twelve'.split(' ')
const UNIT_DAYS: Record<string, number> = { day: 1, week: 7, month: 30, year: 365 }
/** How many years back a month that is named without one may lie. */
const YEARS_BACK = 6

const MONTH = `(${MONTHS.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|')}|sept)\\.?`
const DAY = '(\\d{1,2})(?:st|nd|rd|th)?'
const YEAR = '((?:19|20)\\d\\d)'
const UNIT = '(day|week|month|year)'

/** From one instant up to another, in milliseconds. Days are UTC's; ranking allows for a day or two either way. */
export interface Period {
  from: number
  to: number
}

type Reading = (groups: string[], now: Date) => Period[]

/** The first that matches wins, so the more exact come first. */
const READINGS: [RegExp, Reading][] = (
  [
    [`${YEAR}-(\\d\\d)-(\\d\\d)`, ([year, month, day]) => [dayOf(Number(year), Number(month) - 1, Number(day))]],
    [
      `${DAY} (?:of )?${MONTH},? ?${YEAR}`,
      ([day, month, year]) => [dayOf(Number(year), monthNumber(month), Number(day))],
    ],
    [`${MONTH} ${DAY}(?:, ?| )${YEAR}`, ([month, day, year]) => [dayOf(Number(year), monthNumber(month), Number(day))]],
    [`${MONTH},? (?:of )?${YEAR}`, ([month, year]) => [monthOf(Number(year), monthNumber(month))]],
    [`${MONTH} ${DAY}`, ([month, day], now) => yearly(now, (year) => dayOf(year, monthNumber(month), Number(day)))],
    [
      `on (?:the )?${DAY} (?:of )?${MONTH}`,
      ([day, month], now) => yearly(now, (year) => dayOf(year, monthNumber(month), Number(day))),
    ],
    [`last ${MONTH}`, ([month], now) => [lastMonthNamed(monthNumber(month), now)]],
    [
      `(?:in|during|of|since|from|this|early|late|mid) ${MONTH}`,
      ([month], now) => yearly(now, (year) => monthOf(year, monthNumber(month))),
    ],
    [`(\\d{1,3}|an?|${COUNTS.join('|')}) ${UNIT}s? ago`, ([count, unit], now) => [ago(countOf(count), unit, now)]],
    [
      `(?:last|past) (\\d{1,3}|${COUNTS.join('|')}) ${UNIT}s`,
      ([count, unit = ''], now) => [daysBack(now, countOf(count) * (UNIT_DAYS[unit] ?? 1), 0)],
    ],
    [`(?:in|during|of|since|from|summer|winter|spring|autumn|fall) ${YEAR}`, ([year]) => [yearOf(Number(year))]],
    ['(last|this) (week|month|year)', ([which, unit], now) => [calendarUnit(unit, which === 'last' ? 1 : 0, now)]],
    [`(?:last|on) (${WEEKDAYS.join('|')})`, ([weekday = ''], now) => [lastWeekday(WEEKDAYS.indexOf(weekday), now)]],
    ['yesterday|last night', (_, now) => [daysBack(now, 1, 1)]],
    ['today|this morning', (_, now) => [daysBack(now, 0, 0)]],
  ] satisfies [string, Reading][]
).map(([pattern, reading]) => [new RegExp(`\\b(?:${pattern})\\b`, 'i'), reading])

const TELLS_TIME = new RegExp(
  `\\b(?:yesterday|today|tonight|tomorrow|ago|recently|(?:last|next|this|past) (?:night|week|weekend|month|year|summer|winter|spring|autumn|fall)|${[...WEEKDAYS, ...MONTHS.filter((name) => name !== 'may')].join('|')}|${YEAR}|${UNIT}s)\\b`,
  'i',
)

/** A name or a figure may stand in a text too: "on Thursday" can mean a day, or ask what happens on Thursdays. */
const NAMES_TIME = new RegExp(`\\b(?:${MONTH}|${WEEKDAYS.join('|')}|${YEAR}(?:-\\d\\d-\\d\\d)?)\\b`, 'gi')

/**
 * The time that a query speaks of, the query without those words, and the names among them. "In June" gives one period
 * for each year.
 */
export function readPeriods(query: string, now: Date): { periods: Period[]; rest: string; names: string[] } {
  for (const [pattern, reading] of READINGS) {
    const match = pattern.exec(query)
    if (!match) continue
    const groups = match.slice(1).map((group) => group.toLowerCase())
    return { periods: reading(groups, now), rest: query.replace(pattern, ' '), names: match[0].match(NAMES_TIME) ?? [] }
  }
  return { periods: [], rest: query, names: [] }
}

/** Whether a text says when something happened. */
export function tellsTime(text: string): boolean {
  return TELLS_TIME.test(text)
}

/** 1 within a period, and falling away on either side: slowly after it, because people tell of things afterwards. */
export function closeness(at: number, periods: Period[]): number {
  const each = periods.map(({ from, to }) => {
    if (at < from) return 0.5 ** ((from - at) / (2 * DAY_MS))
    return at < to ? 1 : 0.5 ** ((at - to) / (5 * DAY_MS))
  })
  return Math.max(0, ...each)
}

function monthNumber(name = ''): number {
  return MONTHS.findIndex((month) => month.startsWith(name.slice(0, 3)))
}

function countOf(word = ''): number {
  return /^\d/.test(word) ? Number(word) : Math.max(1, COUNTS.indexOf(word) + 1)
}

function dayOf(year: number, month: number, day: number): Period {
  return { from: Date.UTC(year, month, day), to: Date.UTC(year, month, day + 1) }
}

function monthOf(year: number, month: number): Period {
  return { from: Date.UTC(year, month), to: Date.UTC(year, month + 1) }
}

function yearOf(year: number): Period {
  return { from: Date.UTC(year, 0), to: Date.UTC(year + 1, 0) }
}

function yearly(now: Date, inYear: (year: number) => Period): Period[] {
  const periods = Array.from({ length: YEARS_BACK }, (_, back) => inYear(now.getUTCFullYear() - back))
  return periods.filter((period) => period.from <= now.getTime())
}

function lastMonthNamed(month: number, now: Date): Period {
  return monthOf(now.getUTCFullYear() - (month < now.getUTCMonth() ? 0 : 1), month)
}

function daysBack(now: Date, earliest: number, latest: number): Period {
  const today = Math.floor(now.getTime() / DAY_MS)
  return { from: (today - earliest) * DAY_MS, to: (today - latest + 1) * DAY_MS }
}

/** "Two weeks ago" is meant to within half a week. */
function ago(count: number, unit: string | undefined, now: Date): Period {
  const days = UNIT_DAYS[unit ?? ''] ?? 1
  const slack = Math.floor(days / 2)
  return daysBack(now, count * days + slack, count * days - slack)
}

function calendarUnit(unit: string | undefined, back: number, now: Date): Period {
  if (unit === 'year') return yearOf(now.getUTCFullYear() - back)
  if (unit === 'month') return monthOf(now.getUTCFullYear(), now.getUTCMonth() - back)
  const monday = ((now.getUTCDay() + 6) % 7) + 7 * back
  return daysBack(now, monday, monday - 6)
}

function lastWeekday(weekday: number, now: Date): Period {
  const back = ((now.getUTCDay() - weekday + 6) % 7) + 1
  return daysBack(now, back, back)
}
