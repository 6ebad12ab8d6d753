import { createHash } from 'node:crypto'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { isOnLocalDisk, readSmallFile } from '../files/disk.ts'
import { onDisk } from '../files/file-names.ts'
import type { Git } from '../git/git.ts'
import type { IndexFile } from '../store/index-file.ts'
import { usualIgnoreFile } from '../store/rules.ts'
import type { Store } from '../store/store.ts'

const LIST = ['ls-files', '--others', '--exclude-standard', '-z']
/** A look at more would hold up the event loop. */
const MOST_FOLDERS = 5000
const MOST_NAMED = 50

/** What a listing that found no new file rested on. */
interface Listing {
  /** The folders of the index and their ignore files. */
  inside: string[]
  /** Of the times of those, and of the rules outside the worktree. */
  digest: string
  /** Folders with no tracked file, which git looks into every time. */
  untracked: string[]
}

/**
 * Finds the files of a worktree that its index lacks and no rule ignores. A folder's change time moves whenever a name
 * in it comes or goes, so while no folder and no rule has changed, the last listing holds. Git's own untracked cache
 * works so too, but only for `git status`.
 */
export class NewFiles {
  readonly #file: string
  #listing: Listing | null = null

  constructor(
    private readonly store: Store,
    private readonly root: string,
    indexFile: string,
  ) {
    this.#file = `${indexFile}.listed`
  }

  /** Null if git had a warning. `began` is the file system's time, in seconds, before this call. */
  async find(git: Git, index: IndexFile, began: number): Promise<string[] | null> {
    const last = this.#read(index)
    const holds = last !== null && last.digest === this.#digest(last.inside, began)
    const inside = holds ? last.inside : this.#inside(index)
    const digest = holds ? last.digest : inside && this.#digest(inside, began)
    if (!inside || !digest) return git.records(LIST)
    const names = holds ? last.untracked : await git.records([...LIST, '--directory'])
    if (!names) return null
    const untracked = names.filter((name) => name.endsWith('/'))
    this.#listing = { inside, digest, untracked }
    if (untracked.length === 0) return names
    // An argument must be UTF-8.
    if (untracked.length > MOST_NAMED || /[^ -~]/.test(untracked.join(''))) return git.records(LIST)
    const inner = await git.records([...LIST, '--', ...untracked], { env: { GIT_LITERAL_PATHSPECS: '1' } })
    return inner && names.filter((name) => !name.endsWith('/')).concat(inner)
  }

  /** Keeps the listing, which found nothing, for an index with the same names as that given to `find`. */
  keep(index: IndexFile): void {
    if (!this.#listing) return
    // A file that is emptied first, ext4 sends to disk at once.
    fs.rmSync(this.#file, { force: true })
    fs.writeFileSync(this.#file, `${index.checksum}${JSON.stringify(this.#listing)}\n`)
  }

  #read({ checksum }: IndexFile): Listing | null {
    const text = readSmallFile(this.#file)
    const isWhole = text?.startsWith(checksum) && text.endsWith('\n') && !text.includes('\0')
    return text && isWhole ? JSON.parse(text.slice(checksum.length)) : null
  }

  #inside(index: IndexFile): string[] | null {
    const folders = isOnLocalDisk(this.root) && index.folders()
    if (!folders || folders.length > MOST_FOLDERS) return null
    const rules = folders.map((folder) => `${folder}.gitignore`)
    return [...folders, ...rules.filter((file) => fs.existsSync(onDisk(this.root, file)))]
  }

  /** Null if one of them changed so lately that a further change might leave its time as it is. */
  #digest(inside: string[], began: number): string | null {
    const config = path.join(this.store.folder, 'config')
    const named = [...(readSmallFile(config) ?? '').matchAll(/\texcludesfile = "(.*)"\n/g)].at(-1)?.[1]
    const general = named?.replace(/^~(?=\/)/, os.homedir()) ?? usualIgnoreFile()
    if (!path.isAbsolute(general) || general.includes('\\')) return null
    const outside = [config, path.join(this.store.folder, 'info/exclude'), general]
    let times = ''
    try {
      for (const file of [...outside, ...inside.map((each) => onDisk(this.root, each))]) {
        const stat = fs.statSync(file, { throwIfNoEntry: false })
        if (stat && stat.ctimeMs >= began * 1000) return null
        times += stat ? `${stat.dev} ${stat.ino} ${stat.ctimeMs}\n` : '\n'
      }
    } catch {
      // A folder is closed, or is a file now. Git says what that means.
      return null
    }
    return createHash('sha256').update(`${general}\n${times}`).digest('hex')
  }
}
