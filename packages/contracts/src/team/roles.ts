import { z } from 'zod'
import { Id, type Need } from '../route.ts'

export const Role = z.enum(['admin', 'member', 'viewer'])
export type Role = z.infer<typeof Role>

/** The first admin: whoever has the home's token. */
export const OWNER_ID = 'owner'

/** Who did something. It is given only once there is more than one user. */
export const NamedUser = z.object({ id: Id, name: z.string() })
export type NamedUser = z.infer<typeof NamedUser>

/** Whether a role is enough for a need. Which projects it counts in is a matter of membership. */
export function roleAllows(role: Role, need: Need): boolean {
  if (need === 'admin') return role === 'admin'
  return role !== 'viewer' || !need.startsWith('write ')
}
