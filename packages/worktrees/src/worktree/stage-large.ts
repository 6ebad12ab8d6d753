import fs from 'node:fs'
import { allOf, readSmallFile, statNow } from '../files/disk.ts'
import { ancestorsOf, joinRecords, onDisk } from '../files/file-names.ts'
import type { Git } from '../git/git.ts'
import { IndexFile } from '../store/index-file.ts'
import type { Store } from '../store/store.ts'
import { NewFiles } from './new-files.ts'

/** From this many files on, `stageLarge` saves more than its further gits cost. */
export const LARGE_INDEX = 8000

interface Scan {
  deleted: string[]
  /** Git could not tell by their times and sizes that these are unchanged. */
  suspect: string[]
  added: string[]
}

interface Place {
  store: Store
  /** Runs in `root`, on the index in `file`. */
  git: Git
  root: string
  file: string
}

/**
 * Does what `git add --all` does to `index`, which is the content of `file`, and gives the new content. That command
 * looks at the files, lists the folders and writes the whole index, one after another. Here the first two run side by
 * side, git stages what they find in an index of its own, and those entries are put into the large one.
 *
 * Null, with the index as it was, if anything is unusual: a nested repo, an unreadable file, any word of warning.
 */
export async function stageLarge({ store, git, root, file }: Place, index: IndexFile): Promise<IndexFile | null> {
  // Where case does not count, a new file takes its folder's spelling from the other entries.
  if (!index.isOrdinary || ignoresCase(store)) return null
  const small = `${file}.small`
  for (const left of [small, `${small}.lock`]) if (statNow(left)) fs.unlinkSync(left)
  fs.writeFileSync(small, '')
  // Git reads a file again if it was written in the index's second or later. What is older, this look vouches for.
  const began = Math.floor(fs.statSync(small).mtimeMs / 1000)
  const newFiles = new NewFiles(store, root, file)
  const [differing, added] = await allOf([
    git.records(['diff-files', '--name-status', '-z']),
    newFiles.find(git, index, began),
  ])
  if (!differing || !added) return null
  const deleted = differing.filter((_, at) => at % 2 === 1 && differing[at - 1] === 'D')
  const suspect = differing.filter((_, at) => at % 2 === 1 && differing[at - 1] !== 'D')
  // Neither look lists a repo that has taken the place of a file.
  if (added.some((path) => path.endsWith('/')) || deleted.some((path) => fs.existsSync(onDisk(root, path)))) return null
  const next =
    differing.length + added.length > 0 ? await restage(git, small, index, { deleted, suspect, added }) : index
  if (!next) return null
  if (next === index) fs.utimesSync(file, began, began)
  else replaceIndex(file, next, began)
  if (added.length === 0 && next.count === index.count) newFiles.keep(next)
  return next
}

function ignoresCase(store: Store): boolean {
  return /\tignorecase = "(?!false")/.test(readSmallFile(`${store.folder}/config`) ?? '')
}

async function restage(git: Git, small: string, index: IndexFile, found: Scan): Promise<IndexFile | null> {
  const { deleted, suspect, added } = found
  const present = [...suspect, ...added]
  // A file's old mode and line endings can decide its new ones.
  fs.writeFileSync(small, index.only(suspect), { flag: 'r+' })
  const args = ['update-index', '--add', '--remove', '-z', '--stdin']
  if (present.length > 0 && !(await git.withIndex(small).records(args, { input: joinRecords(present) }))) return null
  const staged = IndexFile.read(small, index.like)
  const next = staged?.isOrdinary && index.replace([...deleted, ...present], staged)
  if (!next) return null
  // A file and a folder may have changed places between the two looks.
  const clashes = (path: string): boolean => next.hasFolder(path) || ancestorsOf(path).some((each) => next.has(each))
  return added.some(clashes) ? null : next
}

/** The old one goes first, or ext4 would send the new one to disk at once. An index that is missing is made again. */
function replaceIndex(file: string, { bytes }: IndexFile, seconds: number): void {
  const next = `${file}.lock`
  fs.writeFileSync(next, bytes)
  fs.utimesSync(next, seconds, seconds)
  fs.unlinkSync(file)
  fs.renameSync(next, file)
}
