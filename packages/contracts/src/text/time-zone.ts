import { z } from 'zod'

/** An IANA name in any letter case. It is read as the name that the platform knows it by. */
export const TimeZone = z
  .string()
  .max(100)
  .trim()
  .transform((timeZone, context) => {
    try {
      return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
    } catch {
      context.addIssue(`"${timeZone}" is not a time zone; expected an IANA name such as "Europe/Berlin"`)
      return z.NEVER
    }
  })

export function localTimeZone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC'
}
