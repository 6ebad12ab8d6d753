import path from 'node:path'
import { isUnedited, type Signatures } from '../files/generated.ts'
import type { FoundFile, Untracked } from '../files/untracked.ts'

/** Of one ignored file or folder. */
export const MAX_IGNORED_BYTES = 25 * 2 ** 20
export const MAX_IGNORED_FILES = 5000
/** Of all of a worktree's ignored files. */
export const MAX_TOTAL_BYTES = 100 * 2 ** 20
/** Of a `.git`, which holds only the objects that were made in the worktree. */
export const MAX_GIT_BYTES = 2 ** 30

/** What goes with a worktree, by the reason. */
export interface Dropped {
  generated: string[]
  tooLarge: string[]
  unreadable: string[]
}

export interface ChosenFile extends FoundFile {
  /** It lies among files that the set-up makes, which must not find their folder there already. */
  afterSetup: boolean
}

export function isGitFolder(file: string): boolean {
  return path.posix.basename(file) === '.git'
}

export function limitOf(file: string): number {
  return isGitFolder(file) ? Infinity : MAX_IGNORED_FILES
}

/** A folder that is too large goes whole, since half of `node_modules` is worse than none. The smallest stay first. */
export function chooseExtras(
  found: Untracked[],
  generated: { copy: Signatures; setup: Signatures },
): { files: ChosenFile[]; dropped: Dropped } {
  const dropped: Dropped = { generated: [], tooLarge: [], unreadable: found.flatMap((each) => each.unreadable) }
  const groups = found.map((group) => {
    const bySetup = group.files.filter((file) => isUnedited(generated.setup, file))
    const remade = new Set([...bySetup, ...group.files.filter((file) => isUnedited(generated.copy, file))])
    const isLarge = (file: FoundFile): boolean => !isGitFolder(group.path) && file.stat.size > MAX_IGNORED_BYTES
    const rest = group.files.filter((file) => !remade.has(file))
    const files = rest.filter((file) => !isLarge(file)).map((file) => ({ ...file, afterSetup: bySetup.length > 0 }))
    const bytes = files.reduce((sum, { stat }) => sum + (stat.isFile() ? stat.size : 0), 0)
    return { ...group, files, bytes, isRemade: remade.size > 0, large: rest.filter(isLarge).map((file) => file.path) }
  })
  const kept: ChosenFile[][] = []
  let room = MAX_TOTAL_BYTES
  for (const { path: top, files, bytes, isCutShort, isRemade, large } of groups.sort((a, b) => a.bytes - b.bytes)) {
    const isGit = isGitFolder(top)
    const fits = !isCutShort && bytes <= (isGit ? MAX_GIT_BYTES : Math.min(room, MAX_IGNORED_BYTES))
    if (isRemade && (fits || files.length === 0)) dropped.generated.push(top)
    else if (!fits) dropped.tooLarge.push(top)
    if (!fits) continue
    dropped.tooLarge.push(...large)
    kept.push(files)
    if (!isGit) room -= bytes
  }
  return { files: kept.flat(), dropped }
}
