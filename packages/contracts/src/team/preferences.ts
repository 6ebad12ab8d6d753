import { z } from 'zod'
import { defineRoutes, Name } from '../route.ts'
import { TimeZone } from '../text/time-zone.ts'

/** Null leaves each to the service. */
export const Preferences = z.object({
  time_zone: TimeZone.nullable(),
  default_agent: Name.trim().min(1).nullable(),
  /** The author's address in the commits that are made for them. */
  email: z.email().max(200).nullable(),
})
export type Preferences = z.infer<typeof Preferences>

export const preferenceRoutes = defineRoutes({
  getPreferences: {
    method: 'GET',
    path: '/api/me/preferences',
    needs: 'self',
    summary: 'Read your time zone, default agent and address for commits',
    output: Preferences,
  },
  setPreferences: {
    method: 'PATCH',
    path: '/api/me/preferences',
    needs: 'self',
    summary: 'Change your time zone, default agent or address for commits; null clears one',
    input: Preferences.partial(),
    output: Preferences,
  },
})
