import { z } from 'zod'

const UNIT_MS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 } as const
const DURATION = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|m|h|d)\s*$/i
const DURATION_HELP = 'expected a duration such as "250ms", "30s", "30m" or "2h"'
/** Timers overflow a little beyond this. */
const LONGEST_MS = 24 * UNIT_MS.d

/** Written as text, read as milliseconds. */
export const Duration = z
  .string(DURATION_HELP)
  .regex(DURATION, DURATION_HELP)
  .transform((text) => {
    const [, amount, unit = ''] = DURATION.exec(text.toLowerCase()) ?? []
    return Math.round(Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS])
  })
  .pipe(z.number().min(1, 'expected a duration above zero').max(LONGEST_MS, 'expected a duration of at most "24d"'))
