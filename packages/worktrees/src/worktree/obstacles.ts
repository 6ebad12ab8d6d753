import { TenutoError } from '@tenuto/contracts'
import type { Change } from '../diff/diff.ts'
import { conflictIn } from '../diff/merge.ts'
import { blobIdOf } from '../files/contents.ts'
import { blockingAncestor, statOf } from '../files/disk.ts'
import { ancestorsOf, namePaths, onDisk } from '../files/file-names.ts'
import { filesUnder } from '../files/file-writer.ts'
import { type GeneratedFiles, isUnedited } from '../files/generated.ts'
import { closedFolders, withWritableFolders } from '../files/writable.ts'
import type { Store } from '../store/store.ts'
import { readManifest } from './extras-commit.ts'

/** Throws unless `changes` can be written to a worktree, all of them, and at the cost of no ignored file. */
export function refuseObstacles(root: string, changes: Change[], generated: GeneratedFiles): Promise<void> {
  const paths = changes.map((change) => change.path)
  return withWritableFolders(root, paths, async () => {
    const closed = await closedFolders(root, paths)
    if (closed.length > 0) {
      const message = `Nothing was changed, because ${namePaths(closed)} in the worktree belongs to another user. Take it over with chown, and try again.`
      throw new TenutoError('invalid_state', message, { details: { paths: closed } })
    }
    const leaving = new Set(changes.flatMap((change) => (change.after ? [] : change.path)))
    const inTheWay = new Set<string>()
    for (const { before, after } of changes) {
      if (before || !after) continue
      for (const file of await filesAt(root, after.path, after.id)) if (!leaving.has(file)) inTheWay.add(file)
    }
    refuse(await withoutGenerated(root, [...inTheWay], generated))
  })
}

/** The same for a chat whose ignored files are in a commit of extras. */
export async function refuseKeptObstacles(store: Store, extras: string, changes: Change[]): Promise<void> {
  const added = new Map(changes.flatMap(({ before, after }) => (!before && after ? [[after.path, after.id]] : [])))
  if (added.size === 0) return
  const folders = new Set([...added.keys()].flatMap(ancestorsOf))
  const inTheWay = (await readManifest(store, extras)).files.filter(({ path, id }) => {
    if (id === null) return false
    return (added.get(path) ?? id) !== id || folders.has(path) || ancestorsOf(path).some((folder) => added.has(folder))
  })
  refuse(inTheWay.map((file) => file.path))
}

function refuse(paths: string[]): void {
  if (paths.length === 0) return
  throw conflictIn(
    paths.sort(),
    'An ignored file in the worktree is in the way; move it first. `tenuto path` prints the folder.',
  )
}

/** What a new file with the blob `id` would replace. */
async function filesAt(root: string, file: string, id: string): Promise<string[]> {
  const ancestor = await blockingAncestor(root, file)
  if (ancestor) return [ancestor]
  const stat = await statOf(onDisk(root, file))
  if (!stat) return []
  if (stat.isDirectory()) return filesUnder(root, file)
  const found = (stat.isFile() || stat.isSymbolicLink()) && (await blobIdOf(onDisk(root, file), id).catch(() => null))
  return found === id ? [] : [file]
}

async function withoutGenerated(root: string, paths: string[], generated: GeneratedFiles): Promise<string[]> {
  if (paths.length === 0) return []
  const made = await generated.read('setup')
  const stats = await Promise.all(paths.map((path) => statOf(onDisk(root, path))))
  return paths.filter((path, at) => stats[at] && !isUnedited(made, { path, stat: stats[at] }))
}
