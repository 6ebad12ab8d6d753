import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { readStart } from '../files/contents.ts'
import {
  ifPresent,
  ifPresentNow,
  mirrorAsLink,
  readSmallFile,
  removeFolder,
  replaceFile,
  statOf,
} from '../files/disk.ts'
import { joinRecords, splitEntry, splitRecords } from '../files/file-names.ts'
import type { Checkout, Place } from '../git/checkout.ts'
import { Git } from '../git/git.ts'
import { formatConfig } from '../git/git-config.ts'
import { ChangeCache } from './change-cache.ts'
import { IndexFile } from './index-file.ts'
import { writeTree } from './index-trees.ts'
import { commitTree, looseTreeOf, OWN_EMAIL, OWN_NAME } from './loose-objects.ts'
import { dropReplacedPacks, importObjects, linkObjects, packsIn } from './objects.ts'
import { pruneStore } from './prune.ts'
import { asLines, linesOf, readNeeds } from './reachable.ts'
import { FILTER_KEYS, INCLUDED, OWN_SETTINGS, readCheckoutRules, ruleFileOf } from './rules.ts'

export const SUBMODULE_MODE = '160000'
/** The most of one file that is held in memory to be read as lines. */
export const MAX_TEXT_BYTES = 8 * 2 ** 20

/** A file in a tree. */
export interface Entry {
  path: string
  mode: string
  id: string
}

const OWN_IDENTITY = {
  GIT_AUTHOR_NAME: OWN_NAME,
  GIT_AUTHOR_EMAIL: OWN_EMAIL,
  GIT_COMMITTER_NAME: OWN_NAME,
  GIT_COMMITTER_EMAIL: OWN_EMAIL,
}

/**
 * A project's bare repo in the home: a copy of the user's objects, with every baseline and checkpoint. Its git reads
 * no config but its own. Worktrees borrow its objects, so only `prune`, which is told of them, removes any.
 */
export class Store {
  /** The project's folder in the home. Beside the store it holds indexes, journals and scratch files. */
  readonly projectFolder: string
  readonly folder: string
  readonly git: Git

  /** `guardScript` is the sandbox's, through which git runs the user's filters. */
  constructor(
    projectFolder: string,
    readonly guardScript = '',
    readonly changeCache: ChangeCache = new ChangeCache(),
  ) {
    this.projectFolder = projectFolder
    this.folder = path.join(projectFolder, 'store.git')
    const env = { GIT_DIR: this.folder, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1', ...OWN_IDENTITY }
    this.git = new Git({ cwd: this.folder, env: { ...env, TENUTO_GUARD: guardScript } })
  }

  /** Makes the store if need be, and brings its objects, ignore rules and filters up to date with the checkout's. */
  async refresh(checkout: Checkout): Promise<void> {
    const at = (file: string): string => path.join(this.folder, file)
    const [all] = await Promise.all([
      readCheckoutRules(checkout),
      fs.mkdir(at('objects/pack'), { recursive: true }),
      fs.mkdir(at('refs'), { recursive: true }),
    ])
    const packs = await packsIn(at('objects'))
    for (const repo of checkout.repos) await importObjects(repo.commonFolder, this.folder)
    await Promise.all([
      this.#keep('HEAD', 'ref: refs/heads/none\n'),
      this.#keep('config', formatConfig([...all[0].anchored, ...OWN_SETTINGS])),
      this.#keep('checkout/root', checkout.root),
      ...all.flatMap(({ path: root, keys, files }) => [
        keys && mirrorAsLink(keys, at(FILTER_KEYS)),
        ...Object.entries(files).map(([name, content]) => this.#keep(ruleFileOf(root, name), content)),
      ]),
    ])
    if ((await packsIn(at('objects'))).length > packs.length) await this.#dropDuplicates()
  }

  /** Where the store keeps one of a root's rule files. */
  ruleFile(root: string, name: string): string {
    return path.join(this.folder, ruleFileOf(root, name))
  }

  /** The repos that lie inside the project, or ever did. */
  innerRoots(): string[] {
    const names = ifPresentNow(() => readdirSync(path.join(this.folder, 'roots'))) ?? []
    return names.filter((name) => /^[\w-]+$/.test(name)).map((name) => Buffer.from(name, 'base64url').toString())
  }

  isPlain(): boolean {
    return readSmallFile(path.join(this.folder, INCLUDED)) !== null
  }

  /** Whether git could run one of the user's filters here. */
  hasFilters(): boolean {
    return readSmallFile(path.join(this.folder, 'config'))?.includes('[filter ') ?? false
  }

  async #dropDuplicates(): Promise<void> {
    await dropReplacedPacks(this)
    await this.git.run(['prune-packed', '--quiet'])
  }

  /** Where the checkout was when the store last saw it. */
  checkoutPlace(): Required<Omit<Place, 'confined'>> | null {
    const [root, included] = ['checkout/root', INCLUDED].map((file) => readSmallFile(path.join(this.folder, file)))
    return root ? { path: root, plain: Boolean(included), include: JSON.parse(included || '[]') } : null
  }

  /** Removes what no ref, none of `roots` and no commit of the user's needs. Nothing may write to the store meanwhile. */
  async prune(roots: string[], checkout: Checkout | null): Promise<void> {
    await pruneStore(this, roots, checkout)
    if (checkout) await dropReplacedPacks(this)
  }

  /** Makes `folder` a copy that later changes leave alone. Refs go first, so that each finds its objects there. */
  async copyTo(folder: string): Promise<void> {
    const leftOut = ['objects', 'lfs', FILTER_KEYS].map((name) => path.join(this.folder, name))
    const filter = (file: string): boolean => !leftOut.includes(file) && !file.endsWith('.lock')
    await fs.cp(this.folder, folder, { recursive: true, filter })
    await fs.mkdir(path.join(folder, 'objects/pack'), { recursive: true })
    await linkObjects([path.join(this.folder, 'objects')], this.folder, folder)
  }

  async #keep(name: string, content: string | Buffer | null): Promise<void> {
    const file = path.join(this.folder, name)
    const present = ifPresentNow(() => statSync(file, { throwIfNoEntry: false }) && readFileSync(file))
    if (content === null) return present ? fs.rm(file, { force: true }) : undefined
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

  /** `tree` may be a commit, which then stands for its tree. */
  commit(tree: string, parents: (string | null)[], message: string): Promise<string> {
    return commitTree(this, looseTreeOf(this, tree) ?? `${tree}^{tree}`, parents, message)
  }

  writeBlob(content: Buffer): Promise<string> {
    return this.git.text(['hash-object', '-w', '--no-filters', '--stdin'], { input: content })
  }

  /** Only for a blob whose size is known to be small. */
  readBlob(id: string): Promise<Buffer> {
    return this.git.bytes(['cat-file', 'blob', id])
  }

  streamBlob(id: string): AsyncGenerator<Buffer> {
    return this.git.stream(['cat-file', 'blob', id])
  }

  /** The content of each object, or null for one that the store lacks. */
  async readObjects(names: string[]): Promise<(Buffer | null)[]> {
    if (names.length === 0) return []
    const output = await this.git.bytes(['cat-file', '--batch=%(objectsize)'], { input: asLines(names) })
    let at = 0
    return names.map(() => {
      const start = output.indexOf('\n', at) + 1
      const size = Number(output.toString('latin1', at, start))
      at = Number.isNaN(size) ? start : start + size + 1
      return Number.isNaN(size) ? null : output.subarray(start, start + size)
    })
  }

  /** The objects that a commit of extras borrows from the store, and that the store has. */
  async neededBy(extras: string): Promise<string[]> {
    const ids = await readNeeds(this, [extras])
    const sizes = await this.sizes(ids)
    return ids.filter((_, at) => sizes[at] !== null)
  }

  /** Null unless `file` is a file in the commit. */
  async findFile(commit: string, file: string): Promise<{ id: string; size: number } | null> {
    if (/\0|^\.\.?\//.test(file)) return null
    const line = await this.git.text(['cat-file', '--batch-check', '-z'], { input: joinRecords([`${commit}:${file}`]) })
    const [, id, size] = /^([0-9a-f]+) blob (\d+)$/.exec(line) ?? []
    return id ? { id, size: Number(size) } : null
  }

  /** The file's first `MAX_TEXT_BYTES`, or null unless it is a file in the commit. */
  async readFile(commit: string, file: string): Promise<Buffer | null> {
    const found = await this.findFile(commit, file)
    return found && readStart(this.streamBlob(found.id), MAX_TEXT_BYTES)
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
      const index = path.join(scratch, 'index')
      const git = this.git.withIndex(index).withWorkTree(scratch)
      await git.run(['read-tree', base ?? '--empty'])
      await removeFromIndex(git, removed)
      await addToIndex(git, added)
      return writeTree(this, git, IndexFile.read(index, added[0]?.id ?? base))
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

  /** Every pin, or those that `within` reaches. `isOwn` is false for a commit that Tenuto did not make. */
  async refs(within?: string): Promise<{ owner: string; name: string; id: string; isOwn: boolean }[]> {
    const format = '--format=%(refname:lstrip=2) %(objectname) %(committeremail)'
    const lines = await this.git.text([
      'for-each-ref',
      format,
      ...(within ? [`--merged=${within}`] : []),
      'refs/tenuto',
    ])
    return linesOf(lines).map((line) => {
      const [ref = '', id = '', email] = line.split(' ')
      const [owner = '', name = ''] = ref.split('/')
      return { owner, name, id, isOwn: !email || email === `<${OWN_EMAIL}>` }
    })
  }

  /** When a pin was last moved, or 0. */
  async pinnedAt(owner: string, name: string): Promise<number> {
    return (await statOf(path.join(this.folder, 'refs/tenuto', owner, name)))?.mtimeMs ?? 0
  }

  /** Keeps a text beside an owner's refs, or with null removes it. */
  writeNote(owner: string, name: string, text: string | null): Promise<void> {
    return this.#keep(path.join('notes', owner, name), text)
  }

  readNote(owner: string, name: string): string | null {
    return readSmallFile(path.join(this.folder, 'notes', owner, name))
  }

  /** Removes one of an owner's refs, or all of them with its notes. */
  async unpin(owner: string, name = ''): Promise<void> {
    await removeFolder(path.join(this.folder, 'refs/tenuto', owner, name))
    if (!name) await removeFolder(path.join(this.folder, 'notes', owner))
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
