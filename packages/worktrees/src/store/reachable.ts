import type { Store } from './store.ts'

/** The name under which a chat's extras are pinned. */
export const EXTRAS = 'extras'

/** Where a search for objects starts. An id that names nothing is passed over. */
interface Roots {
  ids: string[]
  /** An index whose entries count too. */
  index?: string
  /** The objects of an agent's own git, which lead on into the store's. */
  objects?: string
}

export function linesOf(text: string): string[] {
  return text.split('\n').filter(Boolean)
}

export function asLines(lines: string[]): string {
  return lines.map((line) => `${line}\n`).join('')
}

/** The variable that lets git read these folders of objects too. Each is quoted, as it may hold a colon. */
export function alternatesOf(folders: string[]): Record<string, string> {
  return {
    GIT_ALTERNATE_OBJECT_DIRECTORIES: folders.map((folder) => `"${folder.replace(/["\\]/g, '\\$&')}"`).join(':'),
  }
}

/** Every object that `roots` reach, but for those that the commits `known` reach too, which may be left out. */
export async function listReachable(store: Store, { ids, index, objects }: Roots, known: string[]): Promise<string[]> {
  const env = { ...(index && { GIT_INDEX_FILE: index }), ...(objects && alternatesOf([objects])) }
  const flags = ['--objects', '--no-object-names', '--ignore-missing', '--missing=allow-any']
  const input = asLines([...new Set([...ids, ...known.map((id) => `^${id}`)])])
  return linesOf(
    await store.git.text(['rev-list', ...flags, ...(index ? ['--indexed-objects'] : []), '--stdin'], { input, env }),
  )
}

/** The objects of the store that these commits of extras borrow. */
export async function readNeeds(store: Store, commits: string[]): Promise<string[]> {
  const lists = await store.readObjects(commits.map((commit) => `${commit}:needs`))
  return lists.flatMap((list) => linesOf(list?.toString() ?? ''))
}
