import type { Role } from '@tenuto/contracts'

export const ROLES: Record<Role, string> = {
  member: 'Member: works in their projects',
  viewer: 'Viewer: reads their projects',
  admin: 'Admin: can do everything, on the machine too',
}
