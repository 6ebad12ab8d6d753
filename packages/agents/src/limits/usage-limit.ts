import { TenutoError } from '@tenuto/contracts'
import { cleanText } from '../clean-output.ts'

/** A provider that asks for a longer wait than this is not waited for: that is a usage limit. */
export const LONGEST_WAIT_MS = 5 * 60_000
const LONGEST_LIMIT_MS = 366 * 86_400_000
const LONGEST_WORDS = 8000

/** Providers' codes for a spent allowance, then the words of those that give it none. */
const SPENT = [
  /usage_limit_reached|insufficient_quota|UsageLimitError|QUOTA_EXHAUSTED|RequestsPerDay|TokensPerModelPerDay/,
  /usage limits?\b.{0,20}(reached|exceeded)|(hit|reached) your(?!.{0,30}(rate|concurren)).{0,30} limit|credit balance is too low/i,
  /quota (has been |is )?exhausted/i,
  /exhausted your (daily quota|capacity)|(daily|weekly|monthly|allocated) quota.{0,20}(exceeded|exhausted|reached)/i,
]
const STATED_TIME =
  /(?:regain access on|resets? at) (?:(\d{4})-)?(\d\d-\d\d)(?: at |[ T])(\d\d:\d\d(?::\d\d)?) ?(?:UTC|Z)/
const UNIT_MS: Record<string, number> = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 }
const SPAN = /(\d+(?:\.\d+)?) ?(days?|d|hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s)(?![a-z])/gi

export function tellsOfLimit(words: string): boolean {
  return SPENT.some((wording) => wording.test(words.slice(0, LONGEST_WORDS)))
}

/** `resetsAt` is in milliseconds. One that is past, or too far off to be meant, counts as unknown. */
export function usageLimit(who: string, cause: string, resetsAt = resetIn(cause)): TenutoError {
  const wait = (resetsAt ?? 0) - Date.now()
  const ends = resetsAt && wait > 0 && wait < LONGEST_LIMIT_MS ? new Date(resetsAt).toISOString() : undefined
  const advice = `Continue ${ends ? `after ${ends.slice(0, 16).replace('T', ' ')} UTC` : 'later'}, or with another agent.`
  const message = `${who} has reached a usage limit (${cleanText(cause.trim(), 600)}). ${advice}`
  return new TenutoError('usage_limit', message, { details: { resets_at: ends } })
}

/** When a limit ends, by a field of the provider's answer or else by its words. */
export function resetIn(given: string, now = Date.now()): number | undefined {
  const words = given.slice(0, LONGEST_WORDS)
  const epoch = /(?:"resets_at":\s*|limit reached\|)(\d{10})\b/.exec(words)?.[1]
  if (epoch) return Number(epoch) * 1000
  const seconds = /"(?:resets_in_seconds|retryDelay)":\s*"?(\d+)/.exec(words)?.[1]
  if (seconds) return now + Number(seconds) * 1000
  const [, year = new Date(now).getUTCFullYear(), day, time] = STATED_TIME.exec(words) ?? []
  if (day) return Date.parse(`${year}-${day}T${time}Z`)
  const span = /(?:try again|retry|resets?) (?:in|after) (\d.{0,40})/i.exec(words)?.[1] ?? ''
  const parts = [...span.matchAll(SPAN)].map(
    ([, count, unit = '']) => Number(count) * (UNIT_MS[unit.charAt(0).toLowerCase()] ?? 0),
  )
  return parts.length > 0 ? parts.reduce((sum, ms) => sum + ms, now) : byLocalClock(words, now)
}

/** codex names the minute on this host's clock, with the date unless it is today. The limit ends within that minute. */
function byLocalClock(words: string, now: number): number | undefined {
  const [, day, year, time] = /try again at (?:(\w{3} \d\d?)\w\w, (\d{4}) )?(\d\d?:\d\d [AP]M)/i.exec(words) ?? []
  if (!time) return undefined
  return Date.parse(`${day ? `${day} ${year}` : new Date(now).toDateString()} ${time}`) + 60_000 || undefined
}
