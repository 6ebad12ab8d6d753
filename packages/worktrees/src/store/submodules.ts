import { locateRepo, readHead } from '../git/repo.ts'
import { importObjects } from './objects.ts'
import { readIndex } from './staging.ts'
import { type Entry, type Store, SUBMODULE_MODE } from './store.ts'

/** `commit` is null for one that is not checked out. */
export interface Submodule {
  path: string
  commit: string | null
}

export function isLink(entry: Entry): boolean {
  return entry.mode === SUBMODULE_MODE
}

export function pathsOf(entries: Entry[]): string[] {
  return entries.map((entry) => entry.path)
}

/** Takes the objects of every submodule that is checked out, at any depth, and lists the files that they track. */
export async function importSubmodules(
  store: Store,
  root: string,
  links: Entry[],
): Promise<{ submodules: Submodule[]; files: string[] }> {
  const submodules: Submodule[] = []
  const files: string[] = []
  const queue = [...new Set(pathsOf(links))]
  for (const folder of queue) {
    const nested = locateRepo(root, folder)
    submodules.push({ path: folder, commit: nested && (await readHead(nested)).commit })
    if (!nested) continue
    await importObjects(nested.commonFolder, store.folder)
    for (const entry of await readIndex(nested.git)) (isLink(entry) ? queue : files).push(`${folder}/${entry.path}`)
  }
  return { submodules, files }
}

export async function fillLinks(store: Store, entries: Entry[], submodules: Submodule[]): Promise<Entry[]> {
  let files = entries.filter((entry) => !isLink(entry))
  for (const link of entries.filter(isLink)) {
    const [size] = await store.sizes([link.id])
    submodules.push({ path: link.path, commit: size === null ? null : link.id })
    if (size === null) continue
    const inner = (await store.entries(link.id)).map((entry) => ({ ...entry, path: `${link.path}/${entry.path}` }))
    files = files.concat(await fillLinks(store, inner, submodules))
  }
  return files
}
