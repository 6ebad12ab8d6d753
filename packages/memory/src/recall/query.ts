import { DAY_MS } from '@tenuto/contracts'
import { monthTerm } from '../search/passages.ts'
import { type Period, readPeriods } from '../text/periods.ts'
import { termsOf } from '../text/terms.ts'

/** Of a long message, the start and the end say what is wanted; the middle tends to be pasted. */
const END_LENGTH = 600
export const MOST_TERMS = 32
const MOST_MONTHS = 24
const WEEK_MS = 7 * DAY_MS
const ASKS_WHEN = /\b(?:when|how long|(?:what|which) (?:year|month|week|day|date|time))\b/i

export interface Query {
  /** In the order of the text, each once. */
  terms: string[]
  periods: Period[]
  /** The index's terms for the months of those periods. */
  months: string[]
  /** It names a time and nothing else. */
  onlyTime: boolean
  asksWhen: boolean
}

/** Any text is a query: nothing in it is syntax. */
export function readQuery(whole: string, now: Date): Query {
  const text = whole.length > 2 * END_LENGTH ? `${whole.slice(0, END_LENGTH)} ${whole.slice(-END_LENGTH)}` : whole
  const { periods, rest, names } = readPeriods(text, now)
  const words = termsOf(rest)
  const all = [...new Set([...words, ...termsOf(names.join(' '))])]
  const terms = all.length > MOST_TERMS ? [...all.slice(0, MOST_TERMS / 2), ...all.slice(-MOST_TERMS / 2)] : all
  return {
    terms,
    periods,
    months: [...new Set(periods.flatMap(monthsOf))].slice(0, MOST_MONTHS),
    onlyTime: words.length === 0,
    asksWhen: ASKS_WHEN.test(text),
  }
}

function monthsOf({ from, to }: Period): string[] {
  const weeks = Math.min(Math.ceil((to - from) / WEEK_MS) + 1, 5 * MOST_MONTHS)
  return Array.from({ length: weeks }, (_, week) => monthTerm(new Date(from + (weeks - 1 - week) * WEEK_MS)))
}
