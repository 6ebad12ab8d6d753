import { DAY_MS, MINUTE_MS, TimeZone } from '@tenuto/contracts'

const WINDOW = /^(\d\d?:[0-5]\d)\s*[-–]\s*(\d\d?:[0-5]\d)(?:\s+(\S+))?$/

/** The same hours of every day, on one zone's clocks. */
export interface Window {
  text: string
  holds(instant: number): boolean
}

export interface Hours {
  /** None means all day. */
  active: Window[]
  quiet: Window[]
}

/** Reads `22:00-06:00`, with a zone of its own after it or without. It holds its start and not its end. */
export function parseWindow(text: string, usualZone: string): Window {
  const [, start = '', end = '', named = usualZone] = WINDOW.exec(text.trim()) ?? []
  const from = start.padStart(5, '0')
  const to = end.padStart(5, '0')
  if (from >= '24:00' || to > '24:00' || from === to) {
    throw new Error(`"${text}" is not a window; expected two different times, such as "22:00-06:00 Europe/Berlin"`)
  }
  const zone = TimeZone.safeParse(named)
  if (!zone.success) throw new Error(zone.error.issues[0]?.message)
  const clock = new Intl.DateTimeFormat('en-GB', { timeZone: zone.data, timeStyle: 'short' })
  return {
    text: `${start}-${end} ${zone.data}`,
    holds: (instant) => {
      const time = clock.format(instant)
      return from < to ? time >= from && time < to : time >= from || time < to
    },
  }
}

export function whyClosed({ active, quiet }: Hours, instant: number): 'outside_active_hours' | 'quiet_window' | null {
  if (active.length > 0 && !active.some((window) => window.holds(instant))) return 'outside_active_hours'
  return quiet.some((window) => window.holds(instant)) ? 'quiet_window' : null
}

/** The first moment from `instant` on at which a wake is allowed. Null if two days hold none. */
export function nextOpening(hours: Hours, instant: number): number | null {
  for (let time = instant; time < instant + 2 * DAY_MS; time += MINUTE_MS - (time % MINUTE_MS)) {
    if (!whyClosed(hours, time)) return time
  }
  return null
}
