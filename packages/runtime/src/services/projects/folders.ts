import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import path from 'node:path'
import { type FolderListing, TenutoError } from '@tenuto/contracts'
import { expandPath } from '../../base/paths.ts'

export const MOST_FOLDERS = 2000

/** For the folder picker. Hidden folders are left out, and can still be typed. */
export async function listFolders(typed: string): Promise<FolderListing> {
  const folder = expandPath(typed)
  const entries = await readdir(folder, { withFileTypes: true }).catch((cause: unknown) => {
    throw new TenutoError('not_found', `${folder} is not a folder that Tenuto can read. Check the path.`, { cause })
  })
  const isRepo = (candidate: string): boolean => existsSync(path.join(candidate, '.git'))
  const folders = entries
    .filter((entry) => !entry.name.startsWith('.'))
    .filter((entry) => entry.isDirectory() || (entry.isSymbolicLink() && existsSync(`${folder}/${entry.name}/.`)))
    .sort((a, b) => a.name.localeCompare(b.name))
    .slice(0, MOST_FOLDERS)
    .map(({ name }) => ({ name, path: path.join(folder, name), is_repo: isRepo(path.join(folder, name)) }))
  const parent = path.dirname(folder)
  return { path: folder, parent: parent === folder ? null : parent, is_repo: isRepo(folder), folders }
}
