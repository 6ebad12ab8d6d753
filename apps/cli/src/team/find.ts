import type { Api } from '@tenuto/client'
import type { User } from '@tenuto/contracts'
import { everyItem } from '../connection/pages.ts'
import { byName } from '../lookup/by-prefix.ts'
import { printableLine } from '../terminal/printable.ts'

export async function findUser(api: Api, typed: string): Promise<User> {
  return byName(await everyItem(api.listUsers), typed, 'user', 'tenuto user list')
}

export async function userIdOf(api: Api, typed: string | undefined): Promise<string | undefined> {
  return typed === undefined ? undefined : (await findUser(api, typed)).id
}

/** Gives the function that names somebody's projects. */
export async function projectNames(api: Api): Promise<(grant: Pick<User, 'role' | 'project_ids'>) => string> {
  const projects = await everyItem(api.listProjects)
  return ({ role, project_ids }) => {
    const names = projects.filter(({ id }) => project_ids.includes(id)).map(({ name }) => name)
    return role === 'admin' ? 'all' : printableLine(names.join(', ')) || 'none'
  }
}
