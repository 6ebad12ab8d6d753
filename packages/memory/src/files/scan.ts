import fs from 'node:fs'
import path from 'node:path'
import { messageOf, plainLines, TenutoError } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats'
import { digestOf } from '../entries/page-row.ts'

export const MOST_NAMES = 20_000
export const LARGEST_BYTES = 2 ** 20
const MARKDOWN = /\.(?:md|markdown)$/i
/** Hidden files, and what editors and packages keep beside a user's own. */
const PASSED_OVER = /^[.#~]|^node_modules$/
const GIT_AT_WORK = ['index.lock', 'MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'rebase-merge', 'rebase-apply']

export interface Scan {
  /** Each Markdown file by its path in the folder, with a stamp that changes when the file does. */
  stamps: Map<string, string>
  /** Links to folders, which are not followed. */
  links: string[]
  isMissing: boolean
  /** Why the listing is not whole. */
  problem: string | null
}

export interface DiskFile {
  /** With plain line endings and no byte order mark, so that neither counts as an edit. */
  text: string
  digest: string
  problem: string | null
}

export function scanFolder(folder: string): Scan {
  const scan: Scan = { stamps: new Map(), links: [], isMissing: !fs.existsSync(folder), problem: null }
  let names = 0
  const walk = (within: string): void => {
    for (const entry of fs.readdirSync(path.join(folder, within), { withFileTypes: true })) {
      if (PASSED_OVER.test(entry.name)) continue
      if (++names > MOST_NAMES) throw new Error(`it holds over ${MOST_NAMES.toLocaleString('en')} files`)
      const name = path.posix.join(within, entry.name)
      const file = path.join(folder, name)
      if (entry.isDirectory()) walk(name)
      else if (MARKDOWN.test(name)) {
        const stats = fs.lstatSync(file, { throwIfNoEntry: false })
        if (stats) scan.stamps.set(name, `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`)
      } else if (entry.isSymbolicLink() && fs.existsSync(`${file}/.`)) scan.links.push(name)
    }
  }
  try {
    if (!scan.isMissing) walk('')
  } catch (error) {
    scan.problem = `${folder} cannot be read: ${messageOf(error)}.`
  }
  return scan
}

export function signatureOf({ stamps, ...rest }: Scan): string {
  return digestOf(JSON.stringify([[...stamps], rest]))
}

/** Null if it is not there. */
export function readDiskFile(file: string): DiskFile | null {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false })
  if (!stats) return null
  try {
    if (!stats.isFile() || stats.size > LARGEST_BYTES) throw new Error('it is not a plain file of at most 1 MiB')
    const text = plainLines(decodeText(fs.readFileSync(file), path.basename(file)))
    return { text, digest: digestOf(text), problem: null }
  } catch (error) {
    const problem = error instanceof TenutoError ? error.message : `It cannot be read: ${messageOf(error)}.`
    return { text: '', digest: 'unreadable', problem }
  }
}

/** The file that shows git to be changing the repo that holds `folder`, whose files are then not yet what it means. */
export function gitAtWork(folder: string): string | null {
  const dotGit = path.join(folder, '.git')
  if (!fs.existsSync(dotGit)) return path.dirname(folder) === folder ? null : gitAtWork(path.dirname(folder))
  const pointer = fs.statSync(dotGit).isFile() && /^gitdir: (.+)/.exec(fs.readFileSync(dotGit, 'utf8'))?.[1]
  const gitDir = pointer ? path.resolve(folder, pointer) : dotGit
  return GIT_AT_WORK.map((name) => path.join(gitDir, name)).find((file) => fs.existsSync(file)) ?? null
}
