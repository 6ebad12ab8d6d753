import { decodePath } from '../files/file-names.ts'
import { hexOf } from '../store/index-file.ts'
import type { Tree } from '../store/index-trees.ts'
import type { RawObject } from '../store/loose-objects.ts'
import type { Entry } from '../store/store.ts'
import type { Change } from './diff.ts'

/** What `git diff-tree` would list with no renames, and the trees that are new in `to`, innermost first. */
export function compareTrees(from: Tree, to: Tree): { changes: Change[]; made: RawObject[] } {
  const files: { path: string; before: string | undefined; after: string | undefined }[] = []
  const made: RawObject[] = []
  const compare = (folder: string, oldTree?: Tree, newTree?: Tree): void => {
    if (oldTree?.id === newTree?.id) return
    const [old, now] = [oldTree?.list(), newTree?.list()]
    for (const name of keysOf(old?.folders, now?.folders))
      compare(`${folder}${name}/`, old?.folders.get(name), now?.folders.get(name))
    for (const name of keysOf(old?.files, now?.files)) {
      const [before, after] = [old?.files.get(name), now?.files.get(name)]
      if (before !== after) files.push({ path: folder + name, before, after })
    }
    if (newTree?.made) made.push(newTree.made)
  }
  compare('', from, to)
  files.sort((a, b) => (a.path < b.path ? -1 : 1))
  const changes = files.map(({ path: bytes, before, after }) => {
    const path = decodePath(Buffer.from(bytes, 'latin1'))
    return { path, before: entryOf(path, before), after: entryOf(path, after) }
  })
  return { changes, made }
}

function keysOf(...maps: (Map<string, unknown> | undefined)[]): Set<string> {
  return new Set(maps.flatMap((map) => [...(map?.keys() ?? [])]))
}

function entryOf(path: string, file: string | undefined): Entry | null {
  return file ? { path, mode: file.slice(0, 6), id: hexOf(file.slice(6)) } : null
}
