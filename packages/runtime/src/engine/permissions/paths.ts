import { lstatSync, realpathSync } from 'node:fs'
import path from 'node:path'
import { isWithin } from '@tenuto/sandbox'
import { hasErrno } from '@tenuto/worktrees'

/** Where `file` leads from `cwd`, as a path relative to `root`. Null if that is outside it, or cannot be known. */
export function placeIn(root: string, cwd: string, file: string): string | null {
  const realRoot = realLocation(root)
  const real = realLocation(path.isAbsolute(file) ? file : `${cwd}${path.sep}${file}`)
  return realRoot !== null && real !== null && isWithin(realRoot, real) ? path.relative(realRoot, real) : null
}

/** Of a path in the worktree. A nested repo's folder counts too, and some file systems ignore letter case. */
export function isUnderGit(place: string): boolean {
  return place.toLowerCase().split(path.sep).includes('.git')
}

/** Where a path leads once symlinks are followed, though its end may not exist yet. Null if that cannot be known. */
function realLocation(file: string): string | null {
  let exists = false
  try {
    exists = lstatSync(file, { throwIfNoEntry: false }) !== undefined
    if (exists) return realpathSync.native(file)
  } catch (error) {
    if (exists || !hasErrno(error, 'ENOTDIR')) return null
  }
  const parent = realLocation(path.dirname(file))
  const name = path.basename(file)
  return parent === null || name === '..' ? null : path.join(parent, name)
}
