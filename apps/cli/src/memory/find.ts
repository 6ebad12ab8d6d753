import type { Api } from '@tenuto/client'
import { type MemoryEntry, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { currentProjectIfAny } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { shortId } from '../terminal/words.ts'

export interface MemoryTarget {
  api: Api
  /** Of the current folder; absent outside a repo. */
  project_id: string | undefined
}

export async function currentTarget(invocation: Invocation): Promise<MemoryTarget> {
  const { api } = await connect(invocation)
  return { api, project_id: (await currentProjectIfAny(api, invocation))?.id }
}

export interface InProject extends MemoryTarget {
  project_id: string
}

export async function inProject(invocation: Invocation): Promise<InProject> {
  const { api, project_id } = await currentTarget(invocation)
  if (!project_id) throw new UsageError('This belongs to a project. Run it in a repo.')
  return { api, project_id }
}

export function byPrefix<Item extends { id: string }>(items: Item[], typed: string, what: string, list: string): Item {
  const found = items.filter(({ id }) => isIdPrefix(typed) && id.startsWith(typed.toLowerCase()))
  return exactlyOne(found, `${what} "${typed}"`, list)
}

/** By its name in any letter case, or else by the start of its id. */
export async function findEntry({ api, project_id }: MemoryTarget, typed: string): Promise<MemoryEntry> {
  const entries = await everyItem((page) => api.listMemory({ ...page, project_id }))
  const named = entries.filter(({ name }) => name.toLowerCase() === typed.trim().toLowerCase())
  const found = named.length > 0 || !isIdPrefix(typed) ? named : (await api.listMemory({ id_prefix: typed })).items
  return exactlyOne(found, `entry "${typed}"`, 'tenuto memory list')
}

export function isIdPrefix(typed: string): boolean {
  return /^[0-9a-f]{3,20}$/i.test(typed)
}

export function exactlyOne<Item extends { id: string }>(found: Item[], what: string, listCommand: string): Item {
  const [first, second] = found
  if (!first) throw new TenutoError('not_found', `There is no ${what}. \`${listCommand}\` shows them.`)
  if (!second) return first
  const ids = found.slice(0, 10).map(({ id }) => shortId(id))
  throw new TenutoError('invalid_request', `There is more than one ${what}. Name one by its id: ${ids.join(', ')}.`)
}
