import { lstatSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { ancestorsOf, type Fingerprinted, type Snapshot, type Store, Worktree } from '@tenuto/worktrees'

/** What is noted of a tree between two uses. */
export interface TreeNote {
  /** The chat or run whose files it holds. */
  user: string
  /** A digest of the inputs of the last set-up, or null unless that succeeded. */
  setUpWith: string | null
  /** What the set-up left, each with its signature. A folder stands for all that is in it. */
  made: [path: string, signature: string][]
  spare?: SpareNote
}

/** Of a tree that waits to become a chat's worktree. */
export interface SpareNote {
  snapshot: Fingerprinted
  /** The digest of the set-up's inputs in that snapshot. */
  inputs: string
  /** The files that the set-up changed and git does not ignore. */
  changed: string[]
  /** Its `gitFoldersKey`. */
  gits: string
  took_ms: number
}

/** The folder of one scratch copy or spare worktree. Names are held as Latin-1, so that one which is not UTF-8 survives. */
export class ScratchTree {
  readonly worktree: Worktree
  readonly #git: Store['git']

  constructor(
    store: Store,
    readonly path: string,
  ) {
    const stateFolder = stateFolderOf(store, path)
    this.worktree = new Worktree(store, path, stateFolder)
    this.#git = store.git.withIndex(`${stateFolder}/index`).withWorkTree(path)
  }

  /** Null for a tree that is missing, or that a crash may have damaged. */
  note(): TreeNote | null {
    const text = this.worktree.readiness()
    return text === null ? null : JSON.parse(text)
  }

  writeNote(note: TreeNote): Promise<void> {
    return this.worktree.markReady(JSON.stringify(note))
  }

  /**
   * Makes it hold just the commit's files and `kept`, writing only what differs. False if some of `kept` has gone or
   * changed. A tree that an earlier command left beyond that is made anew.
   */
  async reset(snapshot: Snapshot, kept: TreeNote['made']): Promise<boolean> {
    const isReset = this.note() !== null && (await this.#resetInPlace(snapshot, kept).catch(() => false))
    if (!isReset) await this.worktree.create(snapshot)
    return kept.every(([file, signature]) => this.#signatureOf(file) === signature)
  }

  /** All that the commit lacks, ignored or not. */
  async untracked(): Promise<TreeNote['made']> {
    const listed = await this.#git.bytes(['ls-files', '--others', '--directory', '-z'])
    const files = listed.toString('latin1').split('\0').filter(Boolean)
    return files.map((file) => file.replace(/\/$/, '')).map((file) => [file, this.#signatureOf(file)])
  }

  remove(): Promise<void> {
    return this.worktree.remove()
  }

  async #resetInPlace({ commit, origin }: Snapshot, kept: TreeNote['made']): Promise<true> {
    await this.#git.run(['read-tree', '--reset', '-u', commit])
    const stays = new Set(kept.map(([file]) => file))
    const litter = (await this.untracked()).flatMap(([file]) =>
      [file, ...ancestorsOf(file)].some((each) => stays.has(each)) ? [] : file,
    )
    for (const file of [...litter, '.git']) await fs.rm(this.#onDisk(file), { recursive: true, force: true })
    await this.worktree.showOrigin(origin)
    return true
  }

  #signatureOf(file: string): string {
    const stat = lstatSync(this.#onDisk(file), { throwIfNoEntry: false })
    if (!stat) return 'missing'
    return stat.isDirectory() ? 'folder' : `${stat.size} ${stat.mtimeMs}`
  }

  #onDisk(file: string): Buffer {
    return Buffer.concat([Buffer.from(`${this.path}/`), Buffer.from(file, 'latin1')])
  }
}

/** Among those of the worktrees, which are all marked suspect after a crash. */
function stateFolderOf(store: Store, folder: string): string {
  return path.join(store.projectFolder, 'indexes', path.basename(folder))
}
