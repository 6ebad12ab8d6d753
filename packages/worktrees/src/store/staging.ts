import { inBatches, statInside } from '../files/disk.ts'
import { splitEntry, splitRecords } from '../files/file-names.ts'
import type { Git } from '../git/git.ts'
import { addToIndex, type Entry, removeFromIndex, SUBMODULE_MODE, updateIndex } from './store.ts'

/** Never on disk. It only makes git look inside a folder that it would take for another repo. */
const PLACEHOLDER = '.tenuto-placeholder'
/** Git skips a folder that it may not read, and this warning is the only sign of it. */
const CLOSED_FOLDER = /^warning: could not open directory '(.+)': /gm

export interface IndexEntry extends Entry {
  /** The letter of `git ls-files -v`: `S` for skip-worktree, lower case for assume-unchanged. */
  flag: string
}

export async function readIndex(git: Git): Promise<IndexEntry[]> {
  return splitRecords(await git.bytes(['ls-files', '--stage', '-v', '-z'])).map((record) => {
    const { fields, path } = splitEntry(record)
    return { path, flag: fields[0] ?? '', mode: fields[1] ?? '', id: fields[2] ?? '' }
  })
}

/**
 * Makes the index match the work tree, hashing only files that changed, and gives the paths that git could not read.
 * The files of a nested repo are staged like any others, so the index never keeps a link to one: git would drop the
 * edits inside it, and run that repo's config to look at it. `tracked` are files to take even if they are ignored.
 */
export async function stageAll(git: Git, tracked: string[] = []): Promise<string[]> {
  await expectFiles(git, tracked)
  const plain = await git.run(['add', '--all'], { allow: 'any' })
  if (plain.code === 0 && plain.stderr === '') return []

  const links = (await readIndex(git)).filter((entry) => entry.mode === SUBMODULE_MODE).map((entry) => entry.path)
  await removeFromIndex(git, links)
  const opened = new Set<string>()
  for (;;) {
    const repos = (await listUnstaged(git)).filter((path) => path.endsWith('/') && !opened.has(path))
    if (repos.length === 0) break
    for (const repo of repos) opened.add(repo)
    await expectFiles(
      git,
      repos.map((repo) => repo + PLACEHOLDER),
    )
  }
  const { code, stderr } = await git.run(['add', '--all', '--ignore-errors'], { allow: [1], env: { LANGUAGE: 'C' } })
  const folders = [...new Set([...stderr.matchAll(CLOSED_FOLDER)].flatMap(([, folder]) => folder ?? []))]
  if (code === 0) return folders
  return [...folders, ...(await listUnstaged(git, '--modified')).filter((path) => !opened.has(path))]
}

/** Takes the files that are ignored now out of the index, unless `baseline` has them. True if there were any. */
export async function unstageIgnored(git: Git, baseline: string): Promise<boolean> {
  const ignored = splitRecords(await git.bytes(['ls-files', '--cached', '--ignored', '--exclude-standard', '-z']))
  if (ignored.length === 0) return false
  const added = new Set(
    splitRecords(await git.bytes(['diff-index', '--cached', '--name-only', '--diff-filter=A', '-z', baseline])),
  )
  const leaving = ignored.filter((path) => added.has(path))
  await removeFromIndex(git, leaving)
  return leaving.length > 0
}

async function listUnstaged(git: Git, ...flags: string[]): Promise<string[]> {
  return splitRecords(await git.bytes(['ls-files', '--others', '--exclude-standard', '-z', ...flags]))
}

/** The next `git add` reads each of these from disk, or drops it if it is not there. */
export async function expectFiles(git: Git, paths: string[]): Promise<void> {
  if (paths.length === 0) return
  const id = await git.text(['hash-object', '-w', '--stdin'], { input: '' })
  await addToIndex(
    git,
    paths.map((path) => ({ path, mode: '100644', id })),
  )
}

/** Takes in the files of the commit `known` that are on disk, whether or not they are ignored. */
export async function keepKnownFiles(git: Git, root: string, known: string): Promise<void> {
  const gone = splitRecords(await git.bytes(['diff-index', '--cached', '--name-only', '--diff-filter=D', '-z', known]))
  const stats = await inBatches(gone, (file) => statInside(root, file))
  const present = gone.filter((_, at) => stats[at]?.isFile() || stats[at]?.isSymbolicLink())
  await updateIndex(git, ['--add', '--replace'], present)
}
