import fs from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { awakeTimeout, TenutoError } from '@tenuto/contracts'
import { inBatches, removeFolder, statOf } from '../files/disk.ts'
import { onDisk, splitRecords } from '../files/file-names.ts'
import { Git } from './git.ts'
import { PLAIN_IGNORES } from './patterns.ts'

/** Of a project's files that are in no repo and are not ignored. Each chat gets a copy of them all. */
export const MAX_PLAIN_FILES = 50_000
export const MAX_PLAIN_BYTES = 2 ** 30
/** Git lists millions of files in this time. */
const LISTING_MS = 10_000

/** Lends a git for a folder that has none: with the user's own config, no file tracked, and its git folder elsewhere. */
export async function withFolderGit<Result>(folder: string, work: (git: Git) => Promise<Result>): Promise<Result> {
  const gitFolder = await fs.mkdtemp(path.join(os.tmpdir(), 'tenuto-git-'))
  try {
    await Promise.all(['objects', 'refs', 'info'].map((name) => fs.mkdir(path.join(gitFolder, name))))
    await fs.writeFile(path.join(gitFolder, 'HEAD'), 'ref: refs/heads/none\n')
    await fs.writeFile(path.join(gitFolder, 'info/exclude'), `${PLAIN_IGNORES.join('\n')}\n`)
    return await work(new Git({ cwd: folder, env: { GIT_DIR: gitFolder, GIT_WORK_TREE: folder } }))
  } finally {
    await removeFolder(gitFolder)
  }
}

/** The files that are not ignored. A repo inside is one name, which ends in a slash. */
export async function listPlainFolder(folder: string): Promise<string[]> {
  const signal = awakeTimeout(LISTING_MS)
  const list = (git: Git): Promise<Buffer> =>
    git.bytes(['ls-files', '--others', '--exclude-standard', '-z'], { signal })
  const output = await withFolderGit(folder, list).catch((error: unknown) => {
    throw signal.aborted ? tooLarge(folder, `too many files to list in ${LISTING_MS / 1000} seconds`) : error
  })
  return splitRecords(output)
}

/** Throws `too_large` if these files are too many, or too big, to copy for each chat. */
export async function refuseHuge(root: string, files: string[]): Promise<void> {
  if (files.length > MAX_PLAIN_FILES) throw tooLarge(root, `over ${MAX_PLAIN_FILES.toLocaleString('en')} files`)
  const sizes = await inBatches(files, async (file) => (await statOf(onDisk(root, file)).catch(() => null))?.size ?? 0)
  if (sizes.reduce((sum, size) => sum + size, 0) > MAX_PLAIN_BYTES) throw tooLarge(root, 'over 1 GiB of files')
}

function tooLarge(folder: string, what: string): TenutoError {
  const message = `${folder} is too large to copy for each chat: outside git, it has ${what}. Choose a smaller folder, include only some subfolders, or list what to leave out in a .gitignore.`
  return new TenutoError('too_large', message)
}
