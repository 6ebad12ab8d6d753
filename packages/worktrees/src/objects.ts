import { randomUUID } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { hasErrno, ifPresent, inBatches, syncToDisk } from './disk.ts'

const FAN_OUT = /^[0-9a-f]{2}$/
const OBJECT_NAME = /^[0-9a-f]{38,}$/
const MAX_ALTERNATE_DEPTH = 5

/** Gives the store every object of a repo, those of its alternates and of LFS included. */
export async function importObjects(commonFolder: string, storeFolder: string): Promise<void> {
  const target = path.join(storeFolder, 'objects')
  for (const source of await withAlternates(path.join(commonFolder, 'objects'))) {
    // Loose objects go first: one that a running `git gc` takes away is in a pack by the time we list those.
    await linkLoose(source, target, 1)
    let complete = false
    while (!complete) complete = await linkPacks(path.join(source, 'pack'), path.join(target, 'pack'))
  }
  await linkLoose(path.join(commonFolder, 'lfs/objects'), path.join(storeFolder, 'lfs/objects'), 2)
}

async function withAlternates(objects: string, depth = 0): Promise<string[]> {
  const listed = (await ifPresent(fs.readFile(path.join(objects, 'info/alternates'), 'utf8'))) ?? ''
  const lines = depth < MAX_ALTERNATE_DEPTH ? listed.split(/\r?\n/).filter((line) => /^[^#]/.test(line)) : []
  const further = await Promise.all(lines.map((line) => withAlternates(path.resolve(objects, line), depth + 1)))
  return [objects, ...further.flat()]
}

async function list(folder: string): Promise<string[]> {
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
  const present = new Set(await list(source))
  const indexes = (await missingNames(source, target)).filter((name) => /^[^.].*\.idx$/.test(name))
  for (const index of indexes) {
    const pack = index.replace(/idx$/, 'pack')
    if (!present.has(pack)) continue
    // Git takes a pack to exist once its index does.
    for (const name of [pack, index]) {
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
