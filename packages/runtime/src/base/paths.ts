import { existsSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import path from 'node:path'

/** A path as a person types it: `~`, a relative path and a trailing slash all work. */
export function expandPath(typed: string, from: string = process.cwd()): string {
  return path.resolve(
    from,
    typed.replace(/^~(?=$|\/)/, () => homedir()),
  )
}

/** The same, with symlinks followed where the path exists, so that two spellings of one folder compare equal. */
export function canonicalPath(typed: string, from?: string): string {
  const expanded = expandPath(typed, from)
  return existsSync(expanded) ? realpathSync(expanded) : expanded
}
