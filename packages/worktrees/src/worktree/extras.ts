import { createHash } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { readSmallFile, replaceFile, statInside } from '../files/disk.ts'
import { ancestorsOf } from '../files/file-names.ts'
import { GeneratedFiles, isUnedited, signatureOf } from '../files/generated.ts'
import { type FoundFile, findUntracked, type Untracked } from '../files/untracked.ts'
import type { Origin } from '../store/snapshot.ts'
import type { Store } from '../store/store.ts'
import { borrowedObjects } from './borrowed.ts'
import { copyFiles } from './copies.ts'
import { chooseExtras, type Dropped, isGitFolder, limitOf } from './extras-choice.ts'
import { commitExtras, readManifest, storeFiles, writeFiles } from './extras-commit.ts'

interface SaveOptions {
  checkpoint: string
  origin: Origin
  /** The files that `copy` would bring in today, and whether there is still a set-up. */
  copies: string[]
  hasSetup: boolean
  /** The worktree is about to go, and the caller tells the chat what went. */
  isRemoval: boolean
}

/**
 * What a worktree holds beside its checkpoint: the agent's own git, with its commits, branches and stash, and ignored
 * files. They are saved as a commit of their own, which enters no diff.
 */
export class Extras {
  readonly generated: GeneratedFiles
  /** Names the commit that a new worktree was given, until the set-up has run in it. */
  readonly #restoring: string
  /** Holds a digest of the files that were last saved, and their commit. */
  readonly #saved: string

  constructor(
    private readonly store: Store,
    private readonly root: string,
    stateFolder: string,
  ) {
    this.generated = new GeneratedFiles(stateFolder)
    this.#restoring = path.join(stateFolder, 'restoring')
    this.#saved = path.join(stateFolder, 'saved')
  }

  /** Gives `last` again if no file has changed since that was saved. */
  async save(last: string | null, options: SaveOptions): Promise<{ commit: string; dropped: Dropped }> {
    const { checkpoint, origin, isRemoval } = options
    const found = await this.#find(checkpoint, isRemoval)
    const copyable = new Set(options.copies.flatMap((file) => [file, ...ancestorsOf(file)]))
    const { files, dropped } = chooseExtras(found, {
      copy: new Map([...(await this.generated.read('copy'))].filter(([file]) => copyable.has(file))),
      setup: options.hasSetup ? await this.generated.read('setup') : new Map(),
    })
    const untold = isRemoval ? null : dropped
    const listing = files.map((file) => [file.path, file.stat.mode, signatureOf(file.stat)])
    const digest = createHash('sha256')
      .update(JSON.stringify([listing, origin, untold]))
      .digest('hex')
    if (last && readSmallFile(this.#saved) === `${digest} ${last}`) return { commit: last, dropped }

    const kept = [...(await storeFiles(this.store, this.root, files)), ...(await this.#awaitingSetup())]
    const gitFolders = files.filter((file) => isGitFolder(file.path) && file.stat.isDirectory())
    const needs: string[][] = []
    for (const folder of gitFolders) {
      needs.push(await borrowedObjects(this.store, this.root, folder.path.replace(/\/?\.git$/, ''), checkpoint))
    }
    const commit = await commitExtras(this.store, { files: kept, origin, untold }, needs.flat())
    await replaceFile(this.#saved, `${digest} ${commit}`)
    return { commit, dropped }
  }

  /** Fills a worktree that is being built in `folder`. True if its git is back, and still shows `origin`. */
  async restore(commit: string, folder: string, origin: Origin): Promise<boolean> {
    const manifest = await readManifest(this.store, commit)
    const early = manifest.files.filter((file) => !file.afterSetup)
    await writeFiles(this.store, folder, early)
    await replaceFile(this.#restoring, commit)
    return isDeepStrictEqual(manifest.origin, origin)
  }

  /** What an earlier worktree lost without the chat being told, until the set-up has run in this one. */
  async untold(): Promise<Dropped | null> {
    const commit = readSmallFile(this.#restoring)
    return commit ? (await readManifest(this.store, commit)).untold : null
  }

  /** Copies in those of the checkout's `files` that are not there yet. */
  async copyIn(from: string, files: string[]): Promise<void> {
    const copied = await copyFiles(from, this.root, files)
    const found: FoundFile[] = []
    for (const file of new Set(copied.flatMap((each) => [...ancestorsOf(each), each]))) {
      const stat = await statInside(this.root, file)
      if (stat) found.push({ path: file, stat })
    }
    await this.generated.add('copy', found)
  }

  /** Notes the files that `setUp` makes, if it succeeds. A restored file that it writes over is put back. */
  async duringSetup<Result extends { code: number | null }>(
    checkpoint: string,
    setUp: () => Promise<Result>,
  ): Promise<Result> {
    const before = await this.#find(checkpoint)
    const signatures = new Map(filesOf(before).map((file) => [file.path, signatureOf(file.stat)]))
    const earlier = await this.generated.read('setup')
    const others = new Set(filesOf(before).flatMap((file) => (isUnedited(earlier, file) ? [] : file.path)))
    const result = await setUp()
    const written = filesOf(await this.#find(checkpoint)).filter((file) => !isUnedited(signatures, file))
    await this.generated.add('setup', result.code === 0 ? written.filter((file) => !others.has(file.path)) : [])
    await this.finishRestore(new Set(written.map((file) => file.path)))
    return result
  }

  /** Writes the files that waited for the set-up, and those that it has `overwritten`. */
  async finishRestore(overwritten = new Set<string>()): Promise<void> {
    const commit = readSmallFile(this.#restoring)
    if (!commit) return
    const { files } = await readManifest(this.store, commit)
    const due = files.filter((file) => file.afterSetup || overwritten.has(file.path))
    await writeFiles(this.store, this.root, due, (file) => overwritten.has(file.path))
    await fs.rm(this.#restoring)
  }

  /** The commit that `finishRestore` still reads. */
  pending(): string[] {
    return [readSmallFile(this.#restoring) || []].flat()
  }

  async #awaitingSetup() {
    const manifests = await Promise.all(this.pending().map((commit) => readManifest(this.store, commit)))
    return manifests.flatMap(({ files }) => files.filter((file) => file.afterSetup))
  }

  async #find(checkpoint: string, unlock = false): Promise<Untracked[]> {
    const tracked = (await this.store.entries(checkpoint)).map((entry) => entry.path)
    return findUntracked(this.root, tracked, { limitOf, unlock })
  }
}

/** Git's own files are never the set-up's, which may well run `git config`. */
function filesOf(found: Untracked[]): FoundFile[] {
  return found.flatMap(({ path: top, files }) => (isGitFolder(top) ? [] : files))
}
