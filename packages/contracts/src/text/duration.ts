import { z } from 'zod'

export const MINUTE_MS = 60_000
export const HOUR_MS = 60 * MINUTE_MS
export const DAY_MS = 24 * HOUR_MS

const UNIT_MS = { ms: 1, s: 1000, m: MINUTE_MS, h: HOUR_MS, d: DAY_MS } as const
const DURATION = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|m|h|d)\s*$/i
const DURATION_HELP = 'expected a duration such as "250ms", "30s", "30m" or "2h"'
/** Timers overflow a little beyond this. */
export const LONGEST_MS = 24 * UNIT_MS.d

/** Written as text, read as milliseconds. */
export const Duration = z
  .string(DURATION_HELP)
  .regex(DURATION, DURATION_HELP)
  .transform((text) => {
    const [, amount, unit = ''] = DURATION.exec(text.toLowerCase()) ?? []
    return Math.round(Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS])
  })
  .pipe(z.number().min(1, 'expected a duration above zero').max(LONGEST_MS, 'expected a duration of at most "24d"'))
