import type { ForgeConfig } from '@tenuto/contracts'
import type { Connection } from './connection.ts'
import type { Forge } from './forge.ts'

export { type Address, addressOf, findReference, repoOn, sibling } from './addresses.ts'
export { Connection } from './connection.ts'
export type { Forge, Issue, Post, Pull, PullFields } from './forge.ts'
export { withoutActions } from './review.ts'

const ADAPTERS = {
  github: () => import('./github.ts'),
  gitlab: () => import('./gitlab.ts'),
  gitea: () => import('./gitea.ts'),
}

/** `repo` is a path such as `owner/name`. */
export async function openForge(api: ForgeConfig['api'], connection: Connection, repo: string): Promise<Forge> {
  return new (await ADAPTERS[api]()).default(connection, repo)
}
