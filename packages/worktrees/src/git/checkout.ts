import { readdirSync, statSync } from 'node:fs'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { hasErrno, ifPresentNow } from '../files/disk.ts'
import { locateRepo, type Repo, resolveRef } from './repo.ts'

/** Where a project is. A `plain` folder is no repo itself; `include` has its subfolders that count, or none for all. */
export interface Place {
  path: string
  plain?: boolean
  include?: string[]
  /** See `Repo`. */
  confined?: boolean
}

/**
 * The user's folder, as its roots: repos, and folders with no git. A root is named by its path in the project, so an
 * ordinary project has one root, a repo with the empty path.
 */
export interface Checkout {
  root: string
  isPlain: boolean
  include: string[]
  repos: Repo[]
  /** The roots with no git. Some of `repos` may lie directly in them. */
  folders: string[]
  confined?: boolean
}

/** Reads files alone. Null if a root is gone, which must not be taken for the deletion of its files. */
export function locateCheckout(place: Place): Checkout | null {
  const found = locateRoots(place)
  return found && place.confined
    ? { ...found, confined: true, repos: found.repos.map((repo) => ({ ...repo, confined: true })) }
    : found
}

function locateRoots({ path: root, plain = false, include = [] }: Place): Checkout | null {
  if (!plain) {
    const repo = locateRepo(root)
    return repo && { root, isPlain: false, include: [], repos: [repo], folders: [] }
  }
  if (missingRoot(root, include) !== undefined) return null
  const included = include.flatMap((folder) => locateRepo(root, folder) ?? [])
  const folders = rootsIn(include).filter((folder) => !included.some((repo) => repo.path === folder))
  const repos = [...included, ...folders.flatMap((folder) => reposIn(root, folder))]
  return { root, isPlain: true, include, repos: repos.sort((a, b) => (a.path < b.path ? -1 : 1)), folders }
}

export function openCheckout(place: Place): Checkout {
  const checkout = locateCheckout(place)
  if (checkout) return checkout
  const missing = place.plain && missingRoot(place.path, place.include ?? [])
  const message = missing
    ? `The project's folder ${missing} is not in ${place.path} any more. Put it back, or name the folders anew with \`tenuto project add --include\`.`
    : `There is no ${place.plain ? 'folder' : 'git checkout'} at ${place.path} any more. If it moved, point the project at its new place with \`tenuto project move\`.`
  throw new TenutoError('project_moved', message, { details: { path: place.path } })
}

/** The repo at a path in the project. With no path, its only one. */
export function repoAt({ root, repos }: Checkout, wanted?: string): Repo {
  const repo = wanted === undefined && repos.length === 1 ? repos[0] : repos.find(({ path }) => path === wanted)
  if (repo) return repo
  if (repos.length === 0) throw noGitIn(root)
  const names = repos.map(({ path }) => path).join(', ')
  const problem = wanted === undefined ? 'This project has several repos' : `"${wanted}" is not a repo of this project`
  throw new TenutoError('invalid_request', `${problem}. ${names ? `Name one of ${names}.` : 'Name none.'}`)
}

export function noGitIn(root: string, code: 'unsupported_repo' | 'unknown_ref' = 'unsupported_repo'): TenutoError {
  const message = `${root} has no git, and so no branches, commits or history. Work with its files as they are.`
  return new TenutoError(code, message)
}

/** A path in a root, as a path in the project. */
export function underRoot(root: string, file: string): string {
  return root && file ? `${root}/${file}` : root || file
}

export function isInRoot(root: string, file: string): boolean {
  return root === '' || `${file}/`.startsWith(`${root}/`)
}

/** Those of the project's paths that lie in a root, as paths in that. */
export function withinRoot(root: string, files: string[]): string[] {
  return root ? files.filter((file) => isInRoot(root, file)).map((file) => file.slice(root.length + 1)) : files
}

export function isIncluded({ include }: Pick<Checkout, 'include'>, file: string): boolean {
  return rootsIn(include).some((root) => isInRoot(root, file))
}

function rootsIn(include: string[]): string[] {
  return include.length > 0 ? include : ['']
}

function missingRoot(root: string, include: string[]): string | undefined {
  return ['', ...include].find((folder) => !ifPresentNow(() => statSync(path.join(root, folder)))?.isDirectory())
}

function reposIn(root: string, folder: string): Repo[] {
  return readdirSync(path.join(root, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .flatMap(({ name }) => {
      try {
        return locateRepo(root, underRoot(folder, name)) ?? []
      } catch (error) {
        if (hasErrno(error, 'EACCES')) return []
        throw error
      }
    })
}

/** Throws `unknown_ref` unless each of the project's repos has the ref. */
export async function resolveInRepos({ root, repos }: Checkout, ref: string): Promise<void> {
  if (repos.length === 0) throw noGitIn(root, 'unknown_ref')
  for (const repo of repos) await resolveRef(repo, ref)
}
