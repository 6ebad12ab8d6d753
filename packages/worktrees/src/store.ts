import { randomUUID } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import type { Checkout } from './checkout.ts'
import { ifPresent, mirrorAsLink, mirrorFile, removeFolder, replaceFile } from './disk.ts'
import { joinRecords, splitEntry, splitRecords } from './file-names.ts'
import { anchorFilters } from './filters.ts'
import { Git } from './git.ts'
import { carriedSettings, formatConfig, type Setting } from './git-config.ts'
import { importObjects } from './objects.ts'

export const SUBMODULE_MODE = '160000'

/** Copied from the checkout's git folder to the store, and from there to each worktree's. */
export const MIRRORED_FILES = ['shallow', 'info/exclude', 'info/attributes']
/** Where git-crypt's filter looks for its keys. It is linked and not copied, so that no key ends up in a backup. */
export const FILTER_KEYS = 'git-crypt'

/** A file in a tree. */
export interface Entry {
  path: string
  mode: string
  id: string
}

const OWN_SETTINGS: Setting[] = [
  ['core.bare', 'true'],
  ['core.fsync', 'loose-object,reference'],
  ['core.fsyncMethod', 'batch'],
  ['core.safecrlf', 'false'],
  ['core.splitIndex', 'false'],
  ['core.untrackedCache', 'false'],
  ['checkout.workers', '0'],
  // Below this, starting a worker for each core costs more than it saves.
  ['checkout.thresholdForParallelism', '1000'],
  ['merge.directoryRenames', 'false'],
  ['lfs.skipDownloadErrors', 'true'],
]

const OWN_IDENTITY = {
  GIT_AUTHOR_NAME: 'Tenuto',
  GIT_AUTHOR_EMAIL: 'tenuto@localhost',
  GIT_COMMITTER_NAME: 'Tenuto',
  GIT_COMMITTER_EMAIL: 'tenuto@localhost',
}

/**
 * A project's bare repo in the home: a copy of the user's objects, with every baseline and checkpoint. Its git reads
 * no config but its own. Objects are never pruned, because worktrees borrow them.
 */
export class Store {
  /** The project's folder in the home. Beside the store it holds indexes, journals and scratch files. */
  readonly projectFolder: string
  readonly folder: string
  readonly git: Git

  /** `guardScript` is the sandbox's, through which git runs the user's filters. */
  constructor(projectFolder: string, guardScript = '') {
    this.projectFolder = projectFolder
    this.folder = path.join(projectFolder, 'store.git')
    const env = { GIT_DIR: this.folder, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1', ...OWN_IDENTITY }
    this.git = new Git({ cwd: this.folder, env: { ...env, TENUTO_GUARD: guardScript } })
  }

  /** Makes the store if need be, and brings its objects, ignore rules and filters up to date with the checkout's. */
  async refresh(checkout: Checkout): Promise<void> {
    const at = (file: string): string => path.join(this.folder, file)
    const [settings, refs] = await Promise.all([
      carriedSettings(checkout),
      checkout.git.bytes([
        'for-each-ref',
        '--format=%(objectname) %(refname)',
        'refs/heads',
        'refs/tags',
        'refs/remotes',
      ]),
      fs.mkdir(at('objects/pack'), { recursive: true }),
      fs.mkdir(at('refs'), { recursive: true }),
    ])
    const anchored = await anchorFilters(settings, checkout.root)
    await importObjects(checkout.commonFolder, this.folder)
    await Promise.all([
      this.#keep('HEAD', 'ref: refs/heads/none\n'),
      this.#keep('config', formatConfig([...anchored, ...OWN_SETTINGS])),
      this.#keep('checkout/config', formatConfig(settings)),
      this.#keep('checkout/packed-refs', refs),
      mirrorAsLink(path.join(checkout.commonFolder, FILTER_KEYS), at(FILTER_KEYS)),
      ...MIRRORED_FILES.map((file) => mirrorFile(path.join(checkout.commonFolder, file), at(file))),
    ])
  }

  async #keep(name: string, content: string | Buffer): Promise<void> {
    const file = path.join(this.folder, name)
    const present = await ifPresent(fs.readFile(file))
    if (!present?.equals(Buffer.from(content))) await replaceFile(file, content, { durable: true })
  }

  /** Lends a path that nothing else uses, and removes whatever is there afterwards. */
  async withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
    const folder = path.join(this.projectFolder, 'scratch', randomUUID())
    await fs.mkdir(folder, { recursive: true })
    try {
      return await work(folder)
    } finally {
      await removeFolder(folder)
    }
  }

  /** Removes what a crash left behind. Only for a time when nothing is using the store. */
  clearScratch(): Promise<void> {
    return removeFolder(path.join(this.projectFolder, 'scratch'))
  }

  commit(tree: string, parents: (string | null)[], message: string): Promise<string> {
    const flags = [...new Set(parents)].flatMap((parent) => (parent ? ['-p', parent] : []))
    return this.git.text(['commit-tree', `${tree}^{tree}`, ...flags, '-m', message])
  }

  writeBlob(content: Buffer): Promise<string> {
    return this.git.text(['hash-object', '-w', '--no-filters', '--stdin'], { input: content })
  }

  readBlob(id: string): Promise<Buffer> {
    return this.git.bytes(['cat-file', 'blob', id])
  }

  /** Null unless `file` is a file in the commit. */
  async readFile(commit: string, file: string): Promise<Buffer | null> {
    if (/\0|^\.\.?\//.test(file)) return null
    const output = await this.git.bytes(['cat-file', '--batch', '-z'], { input: joinRecords([`${commit}:${file}`]) })
    const start = output.indexOf('\n') + 1
    return /^[0-9a-f]+ blob \d+\n$/.test(output.toString('latin1', 0, start)) ? output.subarray(start, -1) : null
  }

  /** The size of each object, or null for one that the store lacks. */
  async sizes(ids: string[]): Promise<(number | null)[]> {
    if (ids.length === 0) return []
    const lines = await this.git.text(['cat-file', '--batch-check=%(objectsize)'], { input: `${ids.join('\n')}\n` })
    return lines.split('\n').map((line) => (/^\d+$/.test(line) ? Number(line) : null))
  }

  async entries(tree: string): Promise<Entry[]> {
    return splitRecords(await this.git.bytes(['ls-tree', '-r', '-z', tree])).map((record) => {
      const { fields, path: file } = splitEntry(record)
      return { path: file, mode: fields[0] ?? '', id: fields[2] ?? '' }
    })
  }

  /** Gives a tree like `base`, or like the empty one, with some files taken out and others put in. */
  editTree(base: string | null, removed: string[], added: Entry[]): Promise<string> {
    return this.withScratch(async (scratch) => {
      const git = this.git.withIndex(path.join(scratch, 'index')).withWorkTree(scratch)
      await git.run(['read-tree', base ?? '--empty'])
      await removeFromIndex(git, removed)
      await addToIndex(git, added)
      return git.text(['write-tree', '--missing-ok'])
    })
  }

  /** Names a commit for its owner, a chat or a run. The ref is on disk when this resolves, and no lock can outlive it. */
  pin(owner: string, name: string, commit: string): Promise<void> {
    return this.#keep(path.join('refs/tenuto', owner, name), `${commit}\n`)
  }

  async pinned(owner: string, name: string): Promise<string | null> {
    const id = await ifPresent(fs.readFile(path.join(this.folder, 'refs/tenuto', owner, name), 'utf8'))
    return id?.trim() ?? null
  }

  async owners(): Promise<string[]> {
    return (await ifPresent(fs.readdir(path.join(this.folder, 'refs/tenuto')))) ?? []
  }

  unpin(owner: string): Promise<void> {
    return removeFolder(path.join(this.folder, 'refs/tenuto', owner))
  }
}

export async function addToIndex(git: Git, entries: Entry[]): Promise<void> {
  if (entries.length === 0) return
  const input = joinRecords(entries.map((entry) => `${entry.mode} ${entry.id}\t${entry.path}`))
  await git.run(['update-index', '--add', '--replace', '-z', '--index-info'], { input })
}

export function removeFromIndex(git: Git, paths: string[]): Promise<void> {
  return updateIndex(git, ['--force-remove'], paths)
}

export async function updateIndex(git: Git, flags: string[], paths: string[]): Promise<void> {
  if (paths.length > 0) await git.run(['update-index', ...flags, '-z', '--stdin'], { input: joinRecords(paths) })
}
