import path from 'node:path'
import { type NamedUser, OWNER_ID, type Preferences } from '@tenuto/contracts'
import type { CommitAuthor } from '@tenuto/worktrees'
import type { Access } from '../access.ts'

export function preferencesOf(access: Access | undefined, userId: string): Preferences {
  return { time_zone: null, default_agent: null, email: null, ...access?.roster.personal.get(userId)?.preferences }
}

/** How what they do is signed. The first admin goes unnamed while alone. */
export function namedUser(access: Access | undefined, { id, name }: NamedUser): NamedUser | undefined {
  return access?.hasTeam || id !== OWNER_ID ? { id, name: access?.roster.users.get(id)?.name ?? name } : undefined
}

/** The identity in a repo's git settings is the first admin's, who so needs no other until they give an address. */
export function commitAuthor(access: Access, user: NamedUser): CommitAuthor | undefined {
  const { email } = preferencesOf(access, user.id)
  if (user.id === OWNER_ID && !email) return undefined
  return { name: namedUser(access, user)?.name, email: email ?? `${user.id}@users.tenuto.invalid` }
}

/** Whether anybody but the first admin has a project. */
export function isShared({ roster }: Access, projectId: string): boolean {
  return [...roster.users.values()].some(
    ({ id, role, project_ids }) => id !== OWNER_ID && (role === 'admin' || project_ids.includes(projectId)),
  )
}

/** It holds their `USER.md`. */
export function userFolder(home: string, userId: string): string {
  return path.join(home, 'users', userId)
}
