import { readFileSync, statSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { ifPresent, ifPresentNow, readSmallFile, statOf } from '../files/disk.ts'
import { Git } from './git.ts'

/** A repo of the user's. Nothing here writes to it. */
export interface Repo {
  /** Its folder in the project; empty where the project is this repo. */
  path: string
  root: string
  /** Holds HEAD and the index. It differs from `commonFolder` in a linked worktree. */
  gitFolder: string
  /** Holds the objects, refs and config. */
  commonFolder: string
  /** Runs under the user's own config. */
  git: Git
  /** Members can apply changes to its scripts, so no hook or merge driver may run outside a sandbox. */
  confined?: boolean
}

/** `branch` is null when detached, and `commit` before the first commit. */
export interface Head {
  branch: string | null
  commit: string | null
}

/** Gives the real path of the top of the checkout that holds `folder`. */
export async function findRepo(folder: string): Promise<string> {
  const stat = await ifPresent(fs.stat(folder))
  if (!stat?.isDirectory()) {
    throw new TenutoError('not_a_git_repo', `${folder} is not a folder. Give the path of a git checkout.`)
  }
  const found = await new Git({ cwd: folder }).run(['rev-parse', '--show-toplevel'], { allow: 'any' })
  if (found.code !== 0) {
    const message = `${folder} is not in a git checkout. To work in it as it is, run \`tenuto project add --plain\` there; or run \`git init\`. (git: ${found.stderr})`
    throw new TenutoError('not_a_git_repo', (await explainBareRepo(folder)) ?? message)
  }
  return fs.realpath(found.stdout.toString().replace(/\n$/, ''))
}

/** Null unless `folder` is a repo with no files of its own, or holds one as `.bare` or `NAME.git`. */
async function explainBareRepo(folder: string): Promise<string | null> {
  const inside = (await fs.readdir(folder).catch(() => [])).filter((name) => /^\.bare$|.\.git$/.test(name))
  for (const repo of [folder, ...inside.map((name) => path.join(folder, name))]) {
    const listed = await new Git({ cwd: folder }).run(['-C', repo, 'worktree', 'list', '--porcelain', '-z'], {
      allow: 'any',
    })
    if (listed.code !== 0) continue
    const entries = listed.stdout.toString().split('\0\0')
    const worktrees = entries.flatMap((entry) =>
      /\0(bare|prunable)/.test(entry) ? [] : (/^worktree ([^\0]+)/.exec(entry)?.[1] ?? []),
    )
    const remedy =
      worktrees.length > 0
        ? `Choose one of its worktrees: ${worktrees.join(', ')}`
        : `Make one with \`git -C ${repo} worktree add FOLDER BRANCH\`, and choose that folder.`
    return `${folder} holds a repo's history, and is not a checkout of its files. ${remedy}`
  }
  return null
}

/** Finds a repo's git folders by reading files alone, or gives null if there is none at that path in `folder`. */
export function locateRepo(folder: string, inside = ''): Repo | null {
  const root = inside ? path.join(folder, inside) : folder
  const dotGit = path.join(root, '.git')
  const stat = ifPresentNow(() => statSync(dotGit))
  if (!stat) return null
  const pointer = stat.isDirectory()
    ? dotGit
    : readFileSync(dotGit, 'utf8')
        .replace(/^gitdir:/, '')
        .trim()
  const gitFolder = path.resolve(root, pointer)
  if (readSmallFile(path.join(gitFolder, 'HEAD')) === null) return null
  const common = readSmallFile(path.join(gitFolder, 'commondir'))
  const git = new Git({ cwd: root, env: { GIT_DIR: gitFolder, GIT_WORK_TREE: root } })
  return { path: inside, root, gitFolder, commonFolder: path.resolve(gitFolder, common?.trim() ?? '.'), git }
}

/** Starts no process for a repo that keeps its refs in files, since this comes before every turn. */
export async function readHead(repo: Repo): Promise<Head> {
  const head = readFileSync(path.join(repo.gitFolder, 'HEAD'), 'utf8').trim()
  if (isObjectId(head)) return { branch: null, commit: head }
  const branch = /^ref: refs\/heads\/([^.].*)$/.exec(head)?.[1]
  if (!branch) return askHead(repo)
  const commit = await readBranch(repo, branch)
  return commit === null || isObjectId(commit) ? { branch, commit } : askHead(repo)
}

/** What the ref holds, which may be the name of another; null for a branch with no commit yet. */
async function readBranch(repo: Repo, branch: string): Promise<string | null> {
  const loose = readSmallFile(path.join(repo.commonFolder, 'refs/heads', branch))?.trim()
  if (loose !== undefined) return loose
  const packed = (await ifPresent(fs.readFile(path.join(repo.commonFolder, 'packed-refs'), 'utf8'))) ?? ''
  const end = packed.indexOf(` refs/heads/${branch}\n`)
  return end < 0 ? null : packed.slice(packed.lastIndexOf('\n', end) + 1, end)
}

async function askHead({ git }: Repo): Promise<Head> {
  const [ref, commit] = await Promise.all([
    git.text(['symbolic-ref', '--quiet', 'HEAD'], { allow: [1] }),
    git.text(['rev-parse', '--quiet', '--verify', 'HEAD'], { allow: [1] }),
  ])
  return { branch: ref.replace(/^refs\/heads\//, '') || null, commit: commit || null }
}

export function isObjectId(text: string): boolean {
  return /^[0-9a-f]{40}([0-9a-f]{24})?$/.test(text)
}

/** Resolves what a user typed. `branch` is set only if it names a local branch. */
export async function resolveRef({ git, root }: Repo, ref: string): Promise<Head & { commit: string }> {
  const verify = (...args: string[]): Promise<string> =>
    git.text(['rev-parse', '--quiet', '--verify', ...args], { allow: 'any' })
  const usable = !/^[-^]|\0/.test(ref)
  const commit = usable ? await verify(`${ref}^{commit}`) : ''
  if (!isObjectId(commit)) {
    throw new TenutoError(
      'unknown_ref',
      `"${ref}" is not a branch, tag or commit of ${root}. Check the name, or fetch it.`,
    )
  }
  return { branch: /^refs\/heads\/(.+)$/.exec(await verify('--symbolic-full-name', ref))?.[1] ?? null, commit }
}

/** How many commits the checkout's HEAD has that `since` lacks, other than those that are `known`. */
export async function commitsSince(repo: Repo, since: string | null, known: string[] = []): Promise<number> {
  const { commit } = await readHead(repo)
  if (!commit || commit === since) return 0
  const range = since ? [commit, `^${since}`] : [commit]
  const ids = await repo.git.text(['rev-list', '--ignore-missing', ...range, '--'])
  return ids.split('\n').filter((id) => id && !known.includes(id)).length
}

/** True in the middle of a rebase, merge or the like, when HEAD and the files are on their way somewhere else. */
export async function isMidOperation({ gitFolder }: Repo): Promise<boolean> {
  const markers = ['rebase-merge', 'rebase-apply', 'MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'BISECT_LOG']
  return (await Promise.all(markers.map((marker) => statOf(path.join(gitFolder, marker))))).some(Boolean)
}
