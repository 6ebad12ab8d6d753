import { expect, test } from 'vitest'
import { resetIn, tellsOfLimit } from '../src/limits/usage-limit.ts'

const NOW = new Date(2031, 4, 4, 9, 0).getTime()

test.each([
  ['{"type":"usage_limit_reached","resets_in_seconds":5400}', 90],
  [`{"resets_at": ${NOW / 1000 + 600}}`, 10],
  ['Your quota will reset after 2h3m0s.', 123],
  ['It will reset in 1 day 2 hours. To continue, pay.', 26 * 60],
  ["You've hit your usage limit. Try again at 3:45 PM.", 6 * 60 + 46],
  ["You've hit your usage limit. Upgrade, or try again at May 5th, 2031 9:00 AM.", 24 * 60 + 1],
  [`The quota will reset at ${new Date(NOW + 3_600_000).toISOString().slice(5, 19).replace('T', ' ')} UTC.`, 60],
  ['Try again later.', undefined],
])('the end of a limit is read from %s', (words, minutes) => {
  expect(resetIn(words, NOW)).toBe(minutes && NOW + minutes * 60_000)
})

test('a spent allowance is told from a passing rate limit', () => {
  const spent = ['insufficient_quota', 'The usage limit has been reached', "You've hit your weekly limit"]
  const passing = [
    'Rate limit reached on tokens per min',
    'You have hit your rate limit',
    'The context limit was reached',
  ]
  expect([...spent, ...passing].filter(tellsOfLimit)).toEqual(spent)
})
