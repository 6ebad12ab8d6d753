import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import os from 'node:os'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { isWithin } from '@tenuto/sandbox'
import {
  ancestorsOf,
  ifPresent,
  isIncluded,
  listCheckoutFiles,
  locateRepo,
  openCheckout,
  type Place,
  readCheckoutRules,
} from '@tenuto/worktrees'
import { canonicalPath } from '../../base/paths.ts'
import type { ProjectRow } from '../../store/project-row.ts'

/** Throws, with the reason, unless `folder` can be a plain project of these subfolders. `own` are Tenuto's folders. */
export async function checkPlainPlace(
  folder: string,
  typed: string[],
  own: string[],
): Promise<Required<Omit<Place, 'confined'>>> {
  const root = await ifPresent(fs.realpath(folder))
  if (!root || !(await fs.stat(root)).isDirectory()) throw refusal(`${folder} is not a folder. Check the path.`)
  if (isWithin(root, canonicalPath(os.homedir()))) {
    const what = root === canonicalPath(os.homedir()) ? 'is' : 'holds'
    throw refusal(`${root} ${what} your home folder, with your keys and settings. Choose the folder that you work in.`)
  }
  if (own.some((each) => isWithin(each, root))) throw refusal(`${root} is Tenuto's own. Choose another folder.`)
  if (locateRepo(root)) throw refusal(`${root} is a git repo. Add it as one, without \`plain\` or \`include\`.`)
  const names = [...new Set(typed.map((name) => path.relative(root, path.resolve(root, name))))].sort()
  for (const name of names) await checkIncluded(root, name, names)
  const place = { path: root, plain: true, include: names }
  try {
    const checkout = openCheckout(place)
    await listCheckoutFiles(checkout)
    await readCheckoutRules(checkout)
  } catch (cause) {
    if (cause instanceof TenutoError || !(cause as NodeJS.ErrnoException).syscall) throw cause
    throw new TenutoError('invalid_request', `Tenuto cannot read ${root}. Check its permissions.`, { cause })
  }
  return place
}

async function checkIncluded(root: string, name: string, all: string[]): Promise<void> {
  const folder = path.join(root, name)
  if (name === '' || !isWithin(root, folder))
    throw refusal(`Only subfolders of ${root} can be included, not ${folder}.`)
  if (!(await ifPresent(fs.stat(folder)))?.isDirectory()) throw refusal(`${folder} is not a folder. Check the name.`)
  if ((await fs.realpath(folder)) !== folder) {
    throw refusal(`${folder} is reached through a symlink. Choose a folder that really holds it.`)
  }
  const outer = ancestorsOf(name).find((each) => all.includes(each) || existsSync(path.join(root, each, '.git')))
  if (outer) throw refusal(`${name} is a part of ${outer}. Include just that.`)
  if (/(^|\/)\.git(\/|$)|\p{Cc}/iu.test(name)) throw refusal(`${folder} cannot be included. Choose another folder.`)
}

/** The innermost plain project that `folder` belongs to. */
export function plainProjectAround(projects: ProjectRow[], folder: string): ProjectRow | undefined {
  const holds = (project: ProjectRow): boolean =>
    project.path === folder ||
    (isWithin(project.path, folder) && isIncluded(project, path.relative(project.path, folder)))
  return projects.filter((project) => project.plain && holds(project)).sort((a, b) => b.path.length - a.path.length)[0]
}

function refusal(message: string): TenutoError {
  return new TenutoError('invalid_request', message)
}
