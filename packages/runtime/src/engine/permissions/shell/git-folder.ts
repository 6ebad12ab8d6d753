import { execFile } from 'node:child_process'
import { lstatSync, type Stats } from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import { awakeTimeout } from '@tenuto/contracts'

/** Settings that have git run no program as it reads, and name no other working folder. */
const INERT_SETTINGS = [
  /^core\.(repositoryformatversion|filemode|logallrefupdates|autocrlf|eol|symlinks|ignorecase|precomposeunicode)\n/,
  /^core\.(excludesfile|attributesfile|checkroundtripencoding|hookspath|quotepath|safecrlf|longpaths)\n/,
  /^core\.bare\nfalse$/,
  /^(user|color|advice|pull|push|init|rerere)\./,
  /^(extensions\.objectformat|commit\.gpgsign|lfs\.repositoryformatversion)\n/,
  /^branch\..*\.(remote|merge|rebase)\n/,
  /^remote\..*\.(url|pushurl|fetch|tagopt)\n/,
  // Only a partial clone fetches as it reads, and its settings are not among these.
  /^(url\..*\.(push)?insteadof|core\.sshcommand)\n/,
  /^submodule\..*\.(url|active)\n/,
  /^filter\.lfs\.(required\n.*|(clean|smudge|process)\ngit-lfs (clean|smudge|filter-process)( --skip)?( -- %f)?)$/,
]
const HOOKS_PATH = 'core.hookspath\n'
/** `git status` and `git diff` refresh the index. */
const INDEX_HOOK = 'post-index-change'
const GIT_MS = 10_000
const MOST_OUTPUT = 64 * 2 ** 20
const MOST_REPOS = 50

/**
 * Whether git, started in `cwd`, finds the worktree's own repo, and nothing there or in a submodule has it run a program
 * when it reads. Both are real paths.
 */
export async function isGitInert(root: string, cwd: string): Promise<boolean> {
  try {
    const repos = [nearestRepo(root, cwd)]
    for (const repo of repos) {
      if (repo === null || repos.length > MOST_REPOS || !(await hasInertConfig(repo))) return false
      repos.push(...(await submodulesOf(repo)))
    }
    return true
  } catch {
    // What git cannot read is left to the user to judge.
    return false
  }
}

/** Git takes a folder with a `HEAD` for a bare repo, and plain edits can make one of those. */
function nearestRepo(root: string, folder: string): string | null {
  if (statOf(folder, 'HEAD')) return null
  if (statOf(folder, '.git')) return folder
  return folder.length > root.length ? nearestRepo(root, path.dirname(folder)) : null
}

async function hasInertConfig(repo: string): Promise<boolean> {
  const isPlain = statOf(repo, '.git')?.isDirectory() && statOf(repo, '.git/config')?.isFile()
  if (!isPlain || statOf(repo, '.git/commondir')) return false
  const settings = await git('/', ['config', '--file', path.join(repo, '.git/config'), '--includes', '--list', '-z'])
  const hookFolders = settings
    .filter((each) => each.startsWith(HOOKS_PATH))
    .map((each) => each.slice(HOOKS_PATH.length))
  return (
    settings.every((setting) => INERT_SETTINGS.some((inert) => inert.test(setting)) || isPlainInclude(repo, setting)) &&
    ['.git/hooks', ...hookFolders].every((hooks) => /^[\w./]/.test(hooks) && !statOf(repo, `${hooks}/${INDEX_HOOK}`))
  )
}

/** A file beside the config, as for a worktree's remotes, is the same in the sandbox. Its settings are judged too. */
function isPlainInclude(repo: string, setting: string): boolean {
  const name = /^include\.path\n(\w[\w.-]*)$/.exec(setting)?.[1]
  return name !== undefined && statOf(repo, `.git/${name}`)?.isFile() !== false
}

/** Those that are checked out. It fails for a `.git` that git would pass over, to look in the folders above. */
async function submodulesOf(repo: string): Promise<(string | null)[]> {
  const entries = await git(repo, ['--git-dir=.git', '-c', 'core.fsmonitor=false', 'ls-files', '--stage', '-z'])
  const folders = entries.filter((entry) => entry.startsWith('160000 ')).map((entry) => entry.replace(/^.*?\t/, ''))
  if (folders.some((folder) => folder.includes('\uFFFD'))) return [null]
  return folders.filter((folder) => statOf(repo, `${folder}/.git`)).map((folder) => path.resolve(repo, folder))
}

/** It runs outside the sandbox, so it is given no config of the user's and no way to fetch. */
async function git(cwd: string, args: string[]): Promise<string[]> {
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_ALLOW_PROTOCOL: 'none' }
  const options = { cwd, env, maxBuffer: MOST_OUTPUT, signal: awakeTimeout(GIT_MS) }
  return (await promisify(execFile)('git', args, options)).stdout.split('\0').filter(Boolean)
}

function statOf(folder: string, name: string): Stats | undefined {
  return lstatSync(path.isAbsolute(name) ? name : `${folder}/${name}`, { throwIfNoEntry: false })
}
