import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasErrno, ifPresent, inBatches, readSmallFile, replaceFile, syncToDisk } from '../files/disk.ts'
import type { Repo } from '../git/repo.ts'
import { asLines, linesOf } from './reachable.ts'
import type { Store } from './store.ts'

const FAN_OUT = /^[0-9a-f]{2}$/
const OBJECT_NAME = /^[0-9a-f]{38,}$/
const MAX_ALTERNATE_DEPTH = 5

/** Lists the folders of objects that the store has been given the content of. */
const SOURCES = 'checkout/sources'
/** Starts the name of a pack that the store made for itself. */
const OWN_PACK = 'own'

/** Gives the store every object of a repo, those of its alternates and of LFS included. */
export async function importObjects(commonFolder: string, storeFolder: string): Promise<void> {
  const sources = await withAlternates(path.join(commonFolder, 'objects'))
  const known = await readSources(storeFolder)
  if (sources.some((source) => !known.includes(source))) {
    await replaceFile(path.join(storeFolder, SOURCES), asLines([...new Set([...known, ...sources])]))
  }
  await linkObjects(sources, commonFolder, storeFolder)
}

/** Links the objects in `sources`, and those that LFS has in the git folder `from`, into the git folder `to`. */
export async function linkObjects(sources: string[], from: string, to: string): Promise<void> {
  const target = path.join(to, 'objects')
  for (const source of sources) {
    // Loose objects go first: one that a running `git gc` takes away is in a pack by the time we list those.
    await linkLoose(source, target, 1)
    let complete = false
    while (!complete) complete = await linkPacks(path.join(source, 'pack'), path.join(target, 'pack'))
  }
  await linkLoose(path.join(from, 'lfs/objects'), path.join(to, 'lfs/objects'), 2)
}

/** Those that are still there. */
export async function readSources(storeFolder: string): Promise<string[]> {
  return linesOf(readSmallFile(path.join(storeFolder, SOURCES)) ?? '').filter((source) => existsSync(source))
}

/** The store's packs that the user's repo does not have. */
export async function unsharedPacks(storeFolder: string): Promise<string[]> {
  const shared = new Set((await Promise.all((await readSources(storeFolder)).map(packsIn))).flat())
  return (await packsIn(path.join(storeFolder, 'objects'))).filter((pack) => !shared.has(pack))
}

/**
 * Lets go of the packs that a `git gc` of the user's has replaced. What only they hold is packed anew first, so the
 * store loses no object, and this is safe beside any other use of it.
 */
export async function dropReplacedPacks(store: Store): Promise<void> {
  const unshared = await unsharedPacks(store.folder)
  if (unshared.every((pack) => pack.startsWith(OWN_PACK))) return
  const packs = await packsIn(path.join(store.folder, 'objects'))
  const input = asLines(packs.map((pack) => `${unshared.includes(pack) ? '' : '^'}${pack}.pack`))
  const written = await writePack(store, ['--stdin-packs', '--non-empty'], input)
  for (const pack of unshared) if (pack !== written) await removePack(store.folder, pack)
}

/** Gives the name of the pack, which is on disk. */
export async function writePack(store: Store, flags: string[], input: string): Promise<string> {
  const base = path.join(store.folder, 'objects/pack', OWN_PACK)
  const args = ['-c', 'core.fsync=pack,pack-metadata', 'pack-objects', '--quiet', '--delta-base-offset', ...flags, base]
  const id = await store.git.text(args, { input })
  await syncToDisk(path.dirname(base))
  return `${OWN_PACK}-${id}`
}

export async function removePack(storeFolder: string, pack: string): Promise<void> {
  for (const ending of ['idx', 'pack', 'rev']) {
    await fs.rm(path.join(storeFolder, 'objects/pack', `${pack}.${ending}`), { force: true })
  }
}

export async function packsIn(objects: string): Promise<string[]> {
  return packsAmong(await list(path.join(objects, 'pack')))
}

function packsAmong(names: string[]): string[] {
  const present = new Set(names)
  return names.flatMap((name) => /^([^.].*)\.idx$/.exec(name)?.[1] ?? []).filter((pack) => present.has(`${pack}.pack`))
}

export async function looseObjects(objects: string): Promise<string[]> {
  const folders = (await list(objects)).filter((name) => FAN_OUT.test(name))
  const ids = await inBatches(folders, async (folder) =>
    (await list(path.join(objects, folder))).filter((name) => OBJECT_NAME.test(name)).map((name) => folder + name),
  )
  return ids.flat()
}

async function withAlternates(objects: string, depth = 0): Promise<string[]> {
  const listed = (await ifPresent(fs.readFile(path.join(objects, 'info/alternates'), 'utf8'))) ?? ''
  const lines = depth < MAX_ALTERNATE_DEPTH ? listed.split(/\r?\n/).filter((line) => /^[^#]/.test(line)) : []
  const further = await Promise.all(lines.map((line) => withAlternates(path.resolve(objects, line), depth + 1)))
  return [objects, ...further.flat()]
}

export async function list(folder: string): Promise<string[]> {
  return (await ifPresent(fs.readdir(folder))) ?? []
}

async function missingNames(source: string, target: string): Promise<string[]> {
  const [wanted, present] = await Promise.all([list(source), list(target)])
  const have = new Set(present)
  return wanted.filter((name) => !have.has(name))
}

async function linkLoose(source: string, target: string, levels: number): Promise<void> {
  if (levels > 0) {
    const folders = (await list(source)).filter((name) => FAN_OUT.test(name))
    await inBatches(folders, (name) => linkLoose(path.join(source, name), path.join(target, name), levels - 1))
    return
  }
  const names = (await missingNames(source, target)).filter((name) => OBJECT_NAME.test(name))
  if (names.length > 0) await fs.mkdir(target, { recursive: true })
  for (const name of names) await linkOrCopy(path.join(source, name), path.join(target, name))
}

/** False if a pack went away meanwhile, which means that a newer one has replaced it. */
async function linkPacks(source: string, target: string): Promise<boolean> {
  const present = new Set(packsAmong(await list(target)))
  for (const pack of packsAmong(await list(source)).filter((each) => !present.has(each))) {
    // Git takes a pack to exist once its index does.
    for (const name of [`${pack}.pack`, `${pack}.idx`]) {
      if (await linkOrCopy(path.join(source, name), path.join(target, name))) continue
      if (!(await list(source)).includes(name)) return false
    }
  }
  return true
}

/** For files that never change. False if `from` is not there. */
export async function linkOrCopy(from: string, to: string): Promise<boolean> {
  try {
    await fs.link(from, to)
    return true
  } catch (error) {
    if (hasErrno(error, 'EEXIST')) return true
    if (hasErrno(error, 'ENOENT')) return false
    if (!hasErrno(error, 'EXDEV', 'EPERM', 'EMLINK', 'ENOTSUP')) throw error
  }
  const temporary = path.join(path.dirname(to), `tmp_${randomUUID()}`)
  if ((await ifPresent(fs.copyFile(from, temporary, fs.constants.COPYFILE_FICLONE))) === null) return false
  await syncToDisk(temporary)
  await fs.rename(temporary, to)
  return true
}

/** With `core.splitIndex`, most of the index is in a file that git looks for in its own folder. */
export async function importSharedIndexes(store: Store, { gitFolder }: Repo): Promise<void> {
  const names = (await fs.readdir(gitFolder)).filter((name) => name.startsWith('sharedindex.'))
  for (const name of names) await linkOrCopy(path.join(gitFolder, name), path.join(store.folder, name))
}
