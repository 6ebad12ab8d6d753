import { createReadStream, type PathLike, type Stats } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { type AccessMap, accessOf, folderKey } from '../files/access.ts'
import { blobIdOf } from '../files/contents.ts'
import { ifPresent, inBatches, statInside, statOf } from '../files/disk.ts'
import { onDisk } from '../files/file-names.ts'
import { FileWriter } from '../files/file-writer.ts'
import type { Store } from '../store/store.ts'

/** How often a file is looked at again when it is saved just as it is being put back. */
const ATTEMPTS = 3

/** A journal's step, with the places of its copies. Any of them may be missing. */
export interface StepFiles {
  path: string
  write: boolean
  old: string
  new: Buffer
  /** The very file that the step replaced, where the file system could link it. */
  replaced: string
  /** These two are paths in the checkout. */
  temporary: string
  spare: string
}

interface Place {
  store: Store
  root: string
  /** Of the files and folders before the first step. */
  access: AccessMap
}

/** `saved` is a file that changed during the attempt. */
type Outcome = 'back' | 'left' | 'saved'

/** Gives the paths that had to be left as the user has them. */
export async function rollBackSteps(place: Place, steps: StepFiles[]): Promise<string[]> {
  const writer = new FileWriter(place.root, place.access)
  const left: string[] = []
  // Written files go first, since one may stand where a deleted file's folder was.
  for (const step of [...steps.filter(({ write }) => write), ...steps.filter(({ write }) => !write)]) {
    await writer.dropDraft(step)
    let outcome: Outcome = 'saved'
    for (let attempt = 0; attempt < ATTEMPTS && outcome === 'saved'; attempt++)
      outcome = await undo(place, writer, step)
    if (outcome !== 'back') left.push(step.path, ...(await keepLateSave(writer, step)))
    if (step.write) await writer.prune(step.path, (folder) => place.access.has(folderKey(folder)))
  }
  await writer.syncFolders(steps.map((step) => step.path))
  return left
}

export async function editedSteps(root: string, steps: StepFiles[]): Promise<StepFiles[]> {
  const isEdited = async (step: StepFiles): Promise<boolean | undefined> =>
    step.write && (await statInside(root, step.path))?.isFile() && !(await isSame(onDisk(root, step.path), step.new))
  const edited = await inBatches(steps, isEdited)
  return steps.filter((_, at) => edited[at])
}

/** Gives the step's path. */
export async function setEditAside(root: string, step: StepFiles, folder: string): Promise<string> {
  const file = onDisk(root, step.path)
  await fs.mkdir(onDisk(folder, path.posix.dirname(step.path)), { recursive: true })
  await fs.copyFile(file, onDisk(folder, step.path))
  await fs.rm(step.new, { force: true })
  await fs.copyFile(onDisk(folder, step.path), step.new)
  return step.path
}

async function undo(place: Place, writer: FileWriter, step: StepFiles): Promise<Outcome> {
  const link = Boolean(await statOf(step.replaced))
  const old = link ? step.replaced : (await statOf(step.old)) && step.old
  if (!(step.write ? await statOf(step.new) : old)) return 'back'
  const stat = await statInside(place.root, step.path)
  const target = { path: step.path, temporary: step.temporary, seen: stat?.isDirectory() ? null : stat }
  const file = onDisk(place.root, step.path)
  const outcomeOf = (done: boolean): Outcome => (done ? 'back' : 'saved')

  // A write never leaves a file missing, so that was the user.
  if (!target.seen) return old && !step.write ? outcomeOf(await writer.write(target, old, { link })) : 'back'
  if (old && (await isSame(file, old))) return 'back'
  if (!step.write) return 'left'
  if (await isSame(file, step.new))
    return outcomeOf(await (old ? writer.write(target, old, { link }) : writer.delete(target)))
  return old ? mergeOut(place, { ...step, old }, target.seen) : 'left'
}

/** Takes a step's change out of a file that the user has saved since. */
async function mergeOut({ store, root }: Place, step: StepFiles, seen: Stats): Promise<Outcome> {
  const sides = { current: onDisk(root, step.path), written: step.new, old: step.old }
  for (const side of Object.values(sides)) if (!(await statOf(side))?.isFile()) return 'left'
  return store.withScratch(async (scratch) => {
    const at = (name: string): string => path.join(scratch, name)
    for (const [name, side] of Object.entries(sides)) await fs.writeFile(at(name), createReadStream(side))
    const before = await blobIdOf(at('current'))
    if ((await store.git.run(['merge-file', ...Object.keys(sides).map(at)], { allow: 'any' })).code !== 0) return 'left'
    if (before === (await blobIdOf(at('current')))) return 'back'
    await fs.chmod(at('current'), seen.mode & 0o777)
    const writer = new FileWriter(root, new Map([[step.path, accessOf(seen)]]))
    return (await writer.write({ ...step, seen }, at('current'))) ? 'back' : 'saved'
  })
}

/** Where both the replaced file and its successor were written to, the first is kept beside the second. */
async function keepLateSave(writer: FileWriter, step: StepFiles): Promise<string[]> {
  if (!(await statOf(step.replaced)) || (await isSame(step.replaced, step.old))) return []
  const kept = await writer.write({ path: step.spare, temporary: step.temporary, seen: null }, step.replaced, {
    link: true,
  })
  return kept ? [step.spare] : []
}

async function isSame(one: PathLike, other: PathLike): Promise<boolean> {
  const [first, second] = await Promise.all([statOf(one), statOf(other)])
  if (!first || !second || first.size !== second.size) return false
  // A copy need not keep setuid and its like.
  if ((first.mode ^ second.mode) & ~0o7000) return false
  return (await ifPresent(blobIdOf(one))) === (await blobIdOf(other))
}
