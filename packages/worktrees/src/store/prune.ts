import { createReadStream } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { inBatches, readSmallFile, removeFolder } from '../files/disk.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Repo } from '../git/repo.ts'
import { lfsObjectsOf } from './lfs.ts'
import { list, looseObjects, packsIn, readSources, removePack, unsharedPacks, writePack } from './objects.ts'
import { alternatesOf, asLines, EXTRAS, linesOf, listReachable, readNeeds } from './reachable.ts'
import type { Store } from './store.ts'

/**
 * Removes every object that no ref or root reaches and that the user's repo does not have. Nothing may write to the
 * store meanwhile. Loose objects go first, because that needs no free space.
 */
export async function pruneStore(store: Store, roots: string[], checkout: Checkout | null): Promise<void> {
  const objects = path.join(store.folder, 'objects')
  await removeUnfinished(objects)
  const sources = await readSources(store.folder)
  const loose = await looseObjects(objects)
  const packs = await readPacks(store, await unsharedPacks(store.folder))
  const own = await missingFrom(store, sources, [...new Set([...loose, ...[...packs.values()].flat()])])
  const garbage = new Set(own)
  if (garbage.size === 0) return

  // The user's repo has all that its own commits reach, so that history need not be read.
  const known =
    checkout && (await hasWholeHistory(sources)) ? (await Promise.all(checkout.repos.map(tipsOf))).flat() : []
  const refs = await store.refs()
  const extras = refs.flatMap((ref) => (ref.name === EXTRAS ? ref.id : []))
  const ids = [...refs.map((ref) => ref.id), ...(await readNeeds(store, extras)), ...roots]
  for (const id of await listReachable(store, { ids }, known)) garbage.delete(id)

  await removeLfsObjects(store, [...garbage])
  const dead = loose.filter((id) => garbage.has(id))
  await inBatches(dead, (id) => fs.rm(path.join(objects, id.slice(0, 2), id.slice(2)), { force: true }))
  for (const [pack, inside] of packs) {
    const kept = inside.filter((id) => !garbage.has(id))
    if (kept.length === inside.length) continue
    if (kept.length > 0) await writePack(store, [], asLines(kept))
    await removePack(store.folder, pack)
  }
}

async function tipsOf({ git }: Repo): Promise<string[]> {
  return linesOf(
    await git.text(['for-each-ref', '--format=%(objectname)', 'refs/heads', 'refs/remotes'], { allow: 'any' }),
  )
}

/** What a git process left when it was killed or the disk filled. */
async function removeUnfinished(objects: string): Promise<void> {
  for (const folder of ['.', ...(await list(objects))]) {
    const names = (await list(path.join(objects, folder))).filter((name) => name.startsWith('tmp_'))
    for (const name of names) await removeFolder(path.join(objects, folder, name))
  }
}

async function readPacks(store: Store, packs: string[]): Promise<Map<string, string[]>> {
  const contents = new Map<string, string[]>()
  for (const pack of packs) {
    const input = createReadStream(path.join(store.folder, 'objects/pack', `${pack}.idx`))
    const listing = await store.git.text(['show-index'], { input }).finally(() => input.destroy())
    contents.set(
      pack,
      linesOf(listing).map((line) => line.split(' ')[1] ?? ''),
    )
  }
  return contents
}

/** Asked under the store's config, so that a partial clone fetches nothing. */
async function missingFrom(store: Store, [first, ...others]: string[], ids: string[]): Promise<string[]> {
  if (first === undefined || ids.length === 0) return ids
  const env = { GIT_OBJECT_DIRECTORY: first, ...alternatesOf(others) }
  const answers = linesOf(await store.git.text(['cat-file', '--batch-check=x'], { input: asLines(ids), env }))
  return ids.filter((_, at) => answers[at] !== 'x')
}

/** A shallow or partial clone lacks some of what its commits reach, and the store may be alone in having that. */
async function hasWholeHistory(sources: string[]): Promise<boolean> {
  for (const source of sources) {
    if (readSmallFile(path.join(source, '../shallow')) !== null) return false
    const packs = await packsIn(source)
    if (packs.some((pack) => readSmallFile(path.join(source, 'pack', `${pack}.promisor`)) !== null)) return false
  }
  return sources.length > 0
}

/** The content of a file that LFS tracks goes with its pointer. */
async function removeLfsObjects(store: Store, garbage: string[]): Promise<void> {
  const folder = path.join(store.folder, 'lfs/objects')
  if ((await list(folder)).length === 0) return
  for (const { file } of await lfsObjectsOf(store, garbage)) await fs.rm(path.join(store.folder, file), { force: true })
}
