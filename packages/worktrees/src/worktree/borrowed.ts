import fs from 'node:fs/promises'
import path from 'node:path'
import { hasCode } from '@tenuto/contracts'
import { ifPresent, statOf } from '../files/disk.ts'
import { looseObjects, packsIn } from '../store/objects.ts'
import { listReachable } from '../store/reachable.ts'
import type { Store } from '../store/store.ts'
import { ownPackedRefs } from './own-git.ts'

const OBJECT_ID = /\b[0-9a-f]{40}(?:[0-9a-f]{24})?\b/g
/** The files in a git folder that name commits: refs, their logs, and the state of a merge or rebase. */
const NAMES_COMMITS = /^(refs|logs|rebase-merge|rebase-apply|sequencer|worktrees|([A-Z_]+_)?HEAD)$/
const MAX_READ_BYTES = 16 * 2 ** 20

/**
 * The store's objects from which all that an agent's git needs of the store can be reached, beside `checkpoint`. The
 * folder is only read as files, since its config is the agent's to change.
 */
export async function borrowedObjects(
  store: Store,
  worktree: string,
  root: string,
  checkpoint: string | null,
): Promise<string[]> {
  const gitFolder = path.join(worktree, root, '.git')
  const names = ((await readable(fs.readdir(gitFolder))) ?? []).filter((name) => NAMES_COMMITS.test(name))
  const texts = await Promise.all(names.map((name) => readAll(path.join(gitFolder, name))))
  const packed = await ownPackedRefs(store, path.join(gitFolder, 'packed-refs'), root)
  const ids = [...new Set([...texts, packed].join('\n').match(OBJECT_ID))]
  const lent = await heldBy(store, ids)
  const objects = path.join(gitFolder, 'objects')
  if ((await packsIn(objects)).length === 0 && (await looseObjects(objects)).length === 0) return lent

  const index = path.join(gitFolder, 'index')
  const known = checkpoint ? [...lent, checkpoint] : lent
  const reached = await listReachable(store, { ids, objects, index }, known).catch((error) => {
    // An agent can break its git, and that must not stop the work of keeping the rest.
    if (hasCode(error, 'git_failed')) return []
    throw error
  })
  const inCheckpoint = new Set(checkpoint ? (await store.entries(checkpoint)).map((entry) => entry.id) : [])
  const rest = reached.filter((id) => !inCheckpoint.has(id))
  return [...lent, ...(await heldBy(store, rest))]
}

/** The same for the git of each of a worktree's roots, with all the commits that their `packed-refs` name. */
export async function borrowedByRoots(store: Store, worktree: string, checkpoint: string | null): Promise<string[]> {
  const found: string[][] = []
  for (const root of ['', ...store.innerRoots()]) {
    const packed = await readAll(path.join(worktree, root, '.git/packed-refs'))
    found.push(await borrowedObjects(store, worktree, root, checkpoint), packed.match(OBJECT_ID) ?? [])
  }
  return found.flat()
}

async function heldBy(store: Store, ids: string[]): Promise<string[]> {
  const sizes = await store.sizes(ids)
  return ids.filter((_, at) => sizes[at] !== null)
}

async function readAll(file: string): Promise<string> {
  const stat = await readable(statOf(file))
  if (stat?.isFile() && stat.size <= MAX_READ_BYTES) return (await readable(fs.readFile(file, 'latin1'))) ?? ''
  const texts: string[] = []
  const names = stat?.isDirectory() ? await readable(fs.readdir(file)) : null
  for (const name of names ?? []) texts.push(await readAll(path.join(file, name)))
  return texts.join('\n')
}

function readable<T>(read: Promise<T>): Promise<T | null> {
  return ifPresent(read).catch((error) => (error.code === 'EACCES' ? null : Promise.reject(error)))
}
