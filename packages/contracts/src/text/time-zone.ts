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

/** The date on this machine's clock, as `2026-03-01`. */
export function localDay(instant: Date): string {
  return instant.toLocaleDateString('sv')
}

/** A date alone becomes that time of its day on this machine's clock. Anything else is left for the daemon to judge. */
function atLocalTime(given: string | undefined, time: string): string | undefined {
  return z.iso.date().safeParse(given).success ? new Date(`${given}T${time}`).toISOString() : given || undefined
}

export function dayStart(given: string | undefined): string | undefined {
  return atLocalTime(given, '00:00')
}

export function dayEnd(given: string | undefined): string | undefined {
  return atLocalTime(given, '23:59:59.999')
}

/** What is said to hold from today holds from now, and so follows what was said earlier today. */
export function factStart(given: string | undefined): string | undefined {
  return given === localDay(new Date()) ? undefined : dayStart(given)
}
