import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import path from 'node:path'
import { type FolderListing, TenutoError } from '@tenuto/contracts'
import { expandPath } from '../home/paths.ts'

const MOST_FOLDERS = 2000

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

/** The paths that hold the search's letters in order: a match in the file's name first, then the shortest. */
export function rankPaths(paths: string[], search: string): string[] {
  const wanted = search.toLowerCase().replace(/\s+/g, '')
  const rankOf = (file: string): number => {
    const lower = file.toLowerCase()
    const name = lower.slice(lower.lastIndexOf('/') + 1)
    const tests = [name.startsWith(wanted), name.includes(wanted), lower.includes(wanted), hasInOrder(lower, wanted)]
    return tests.indexOf(true)
  }
  return paths
    .map((file) => ({ file, rank: rankOf(file) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || a.file.length - b.file.length)
    .map(({ file }) => file)
}

function hasInOrder(text: string, letters: string): boolean {
  let at = 0
  return [...letters].every((letter) => {
    at = text.indexOf(letter, at) + 1
    return at > 0
  })
}
