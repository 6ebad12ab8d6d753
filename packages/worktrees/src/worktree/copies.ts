import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats/text'
import { blockingAncestor, copyEntry, ifPresent, inBatches, statInside, statOf } from '../files/disk.ts'
import { joinRecords, onDisk, splitRecords } from '../files/file-names.ts'
import { type Checkout, underRoot } from '../git/checkout.ts'
import type { Git } from '../git/git.ts'
import { ignoresWithin, PLAIN_IGNORES } from '../git/patterns.ts'
import { withFolderGit } from '../git/plain-folder.ts'
import { locateRepo, type Repo } from '../git/repo.ts'
import { listRepo } from '../store/listing.ts'
import type { Store } from '../store/store.ts'

export const MAX_LIST_BYTES = 2 ** 20

type Root = Pick<Repo, 'root' | 'git'>

/** Instructions and skills, which people often keep out of git. Agents' settings are not among them. */
const FOR_AGENTS = [
  ...['AGENTS.md', 'CLAUDE.md', 'CLAUDE.local.md', 'GEMINI.md', 'QWEN.md', '.claude/CLAUDE.md', '.claude/rules'],
  ...['.tenuto', '.agents', '.claude', '.opencode', '.codex', '.qwen', '.gemini'].map((folder) => `${folder}/skills`),
  '.opencode/skill',
]

/**
 * The checkout's ignored instructions and skills, the ignored files that match `patterns` or its `.worktreeinclude`,
 * both written as in `.gitignore`, and those that a symlink among them leads to.
 */
export async function findFilesToCopy(store: Store, checkout: Checkout, patterns: string[]): Promise<string[]> {
  const { root, isPlain, include, repos, folders } = checkout
  const shared = [...(isPlain ? await readIncluded(root) : []), ...patterns]
  const inRoot = async (folder: string, git: Git): Promise<string[]> => {
    const place = { root: path.join(root, folder), git }
    const rules = [...(await readIncluded(place.root)), ...ignoresWithin(folder, shared)]
    return (await findInRoot(store, place, rules)).map((file) => underRoot(folder, file))
  }
  const found = await Promise.all([
    ...repos.map((repo) => inRoot(repo.path, repo.git)),
    ...folders.map((folder) => withFolderGit(path.join(root, folder), (git) => inRoot(folder, git))),
    include.length > 0 ? withFolderGit(root, (git) => besideRoots({ root, git }, shared)) : [],
  ])
  return [...new Set(found.flat())]
}

/** The instructions, and the files that `rules` name, at the top of a project that includes only some subfolders. */
async function besideRoots({ git }: Root, rules: string[]): Promise<string[]> {
  const list = async (...args: string[]): Promise<string[]> =>
    splitRecords(await git.bytes(['ls-files', '--others', '-z', ...args])).filter((file) => !file.endsWith('/'))
  const flags = rules.filter(isRule).map((rule) => `--exclude=${rule}`)
  const named = flags.length > 0 ? await list('--ignored', '--directory', ...flags, '--', ':(glob)*') : []
  return [
    ...named.filter((file) => !file.includes('/')),
    ...(await list(...PLAIN_IGNORES.map((rule) => `--exclude=${rule}`), '--', ...FOR_AGENTS)),
  ]
}

function isRule(line: string): boolean {
  return /^[^#]/.test(line)
}

async function findInRoot(store: Store, checkout: Root, lines: string[]): Promise<string[]> {
  const matching = (
    await Promise.all([matchRules(store, checkout, lines.filter(isRule)), ignoredForAgents(checkout)])
  ).flat()
  const files = new Set(matching.filter((file) => !file.endsWith('/')))
  if (files.size === 0) return []
  for (const file of files) {
    const target = await targetInside(checkout.root, file)
    if (target && (await statInside(checkout.root, target))?.isDirectory() === false) files.add(target)
  }
  // The prefix keeps a name that starts with a colon from being read as a pathspec.
  const input = joinRecords([...files].map((file) => `./${file}`))
  const ignored = await checkout.git.bytes(['check-ignore', '-z', '--stdin'], { input, allow: [1] })
  return splitRecords(ignored).map((file) => file.replace(/^\.\//, ''))
}

async function readIncluded(root: string): Promise<string[]> {
  const list = path.join(root, '.worktreeinclude')
  const stat = await ifPresent(fs.stat(list))
  // A clone may link it to a device, which has no end.
  if (!stat?.isFile()) return []
  if (stat.size > MAX_LIST_BYTES) throw new TenutoError('too_large', `${list} is larger than 1 MiB. Shorten it.`)
  return decodeText(await fs.readFile(list), '.worktreeinclude').split(/\r\n?|\n/)
}

async function matchRules(store: Store, { git }: Root, rules: string[]): Promise<string[]> {
  if (rules.length === 0) return []
  return store.withScratch(async (scratch) => {
    const file = path.join(scratch, 'rules')
    await fs.writeFile(file, `${rules.join('\n')}\n`)
    return splitRecords(await git.bytes(['ls-files', '--others', '--ignored', `--exclude-from=${file}`, '-z']))
  })
}

/** Git is given their paths, so that it does not walk the rest of the checkout. */
async function ignoredForAgents({ git, root }: Root): Promise<string[]> {
  const stats = await Promise.all(FOR_AGENTS.map((name) => statInside(root, name)))
  const present = FOR_AGENTS.filter((_, at) => stats[at])
  if (present.length === 0) return []
  const listed = await git.bytes(['ls-files', '--others', '--ignored', '--exclude-standard', '-z', '--', ...present])
  const files = await inBatches(splitRecords(listed), (file) =>
    file.endsWith('/') ? filesOfClone(root, file) : Promise.resolve([file]),
  )
  return files.flat().filter((file) => !/\/(node_modules|\.venv|__pycache__)\//.test(file))
}

/** Git names a skill that was cloned into its place, and does not look inside. */
async function filesOfClone(root: string, folder: string): Promise<string[]> {
  const clone = locateRepo(root, folder.slice(0, -1))
  return clone ? (await listRepo(root, clone)).map((file) => file.path) : []
}

/** Replaces nothing, and writes through no symlink. Gives the files that it copied. */
export async function copyFiles(from: string, to: string, files: string[]): Promise<string[]> {
  const copied = await inBatches(files, async (file) => {
    const entry = await statInside(from, file)
    if (!entry || entry.isDirectory() || (await blockingAncestor(to, file)) || (await statOf(onDisk(to, file))))
      return []
    await fs.mkdir(onDisk(to, path.posix.dirname(file)), { recursive: true })
    await (entry.isSymbolicLink() ? copyLink(from, to, file) : copyEntry(onDisk(from, file), onDisk(to, file), entry))
    return file
  })
  return copied.flat()
}

/**
 * A symlink stays one, and leads to the worktree's copy of what it led to in the checkout. Only one that leads to a
 * data file elsewhere becomes a copy of that, so that an agent's edit cannot reach the original.
 */
async function copyLink(from: string, to: string, file: string): Promise<void> {
  const [source, copy] = [onDisk(from, file), onDisk(to, file)]
  const [target, inside] = [await fs.readlink(source), await targetInside(from, file)]
  const folder = path.join(from, path.dirname(file))
  if (inside !== null) return fs.symlink(path.relative(folder, path.join(from, inside)) || '.', copy)
  const followed = await fs.stat(source).catch(() => null)
  if (followed?.isFile() && !(followed.mode & 0o111)) return copyEntry(source, copy, followed)
  await fs.symlink(path.resolve(folder, target), copy)
}

/** Null unless `file` is a symlink to a path under `root`. */
async function targetInside(root: string, file: string): Promise<string | null> {
  if (!(await statOf(onDisk(root, file)))?.isSymbolicLink()) return null
  const target = path.relative(root, path.resolve(root, path.dirname(file), await fs.readlink(onDisk(root, file))))
  return /^\.\.(\/|$)/.test(target) ? null : target
}
