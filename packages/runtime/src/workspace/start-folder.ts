import { lstatSync, mkdirSync, realpathSync, statSync } from 'node:fs'
import path from 'node:path'
import { foldersDownTo } from '@tenuto/agents'
import { type Notice, TenutoError } from '@tenuto/contracts'
import { isWithin } from '@tenuto/sandbox'
import { type Checkout, isIncluded, isInRoot, type Repo, withFolderGit, withinRoot } from '@tenuto/worktrees'

/** The folder that a new chat names, as it is stored: with its links followed, and null for the top. */
export async function checkFolder(
  checkout: Checkout,
  typed: string,
  { mustExist }: { mustExist: boolean },
): Promise<string | null> {
  const refuse = (reason: string): TenutoError =>
    new TenutoError('invalid_request', `A chat cannot start in "${typed}": ${reason}`, { details: { folder: typed } })
  const named = path.posix.normalize(typed).replace(/(?<=.)\/$/, '')
  if (named === '.') return null
  if (path.isAbsolute(named) || named.split('/')[0] === '..' || named.includes('\0'))
    throw refuse("it is not inside the project. Give its path from the project's top.")
  const real = mustExist ? realFolder(checkout.root, named) : named
  if (real === null) throw refuse('the project has no such folder.')
  if (real.split('/')[0] === '..') throw refuse('it is a link that leads out of the project.')
  if (real.toLowerCase().split('/').includes('.git')) throw refuse("it is git's own folder.")
  if (real && !isIncluded(checkout, real) && !checkout.include.some((each) => isInRoot(real, each)))
    throw refuse('the project does not include it.')
  if (real && mustExist && (await isIgnored(checkout, real))) throw refuse('it is ignored, so no worktree has it.')
  return real || null
}

/** Undefined, which means the top, unless the chat's folder is one inside `root` now. An agent may have changed it. */
export function folderIn(root: string, folder: string | null): string | undefined {
  const real = folder && realFolder(root, folder)
  return real && isWithin(root, path.join(root, real)) ? real : undefined
}

/** Git keeps no empty folder, so a new worktree may lack the one in which its chat starts. */
export function makeFolder(root: string, folder: string | null): void {
  for (const each of foldersDownTo(folder ?? '').slice(1)) {
    if (!lstatSync(path.join(root, each), { throwIfNoEntry: false })) mkdirSync(path.join(root, each))
    if (folderIn(root, each) !== each) return
  }
}

export function missingFolderNotice(folder: string): Notice {
  const text = `This chat's folder, ${folder}, is not a folder of its files now, so this starts at their top.`
  return { level: 'warning', code: 'folder_missing', text }
}

/** Relative to `root`, and perhaps outside it. */
function realFolder(root: string, folder: string): string | null {
  try {
    const real = realpathSync.native(path.join(root, folder))
    return statSync(real).isDirectory() ? path.relative(realpathSync.native(root), real) : null
  } catch {
    return null
  }
}

async function isIgnored({ root, repos, folders }: Checkout, folder: string): Promise<boolean> {
  const repo = repos.find((each) => isInRoot(each.path, folder))
  const top = repo?.path ?? folders.find((each) => isInRoot(each, folder))
  const [inside] = top === undefined ? [] : withinRoot(top, [folder])
  if (top === undefined || !inside) return false
  // Git gives no answer for a folder in a submodule.
  const ask = async (git: Repo['git']): Promise<boolean> =>
    (await git.run(['check-ignore', '--quiet', `./${inside}`], { allow: [1, 128] })).code === 0
  return repo ? ask(repo.git) : withFolderGit(path.join(root, top), ask)
}
