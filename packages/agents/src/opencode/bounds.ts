import fs from 'node:fs'
import path from 'node:path'
import { isWithin } from '@tenuto/sandbox'
import type { SessionSpec } from '../session.ts'

const MOST_LINKS = 40

/**
 * Whether a file tool may never touch `file`, whatever the chat allows. Those tools run inside the shared server, which
 * can write to every chat's worktree, and has its password in `/proc`.
 */
export function isOutOfBounds(file: string, { cwd, groupRoot }: Pick<SessionSpec, 'cwd' | 'groupRoot'>): boolean {
  const real = follow(path.isAbsolute(file) ? file : `${cwd}/${file}`)
  return real === null || (isWithin(follow(groupRoot) ?? groupRoot, real) && !isWithin(follow(cwd) ?? cwd, real))
}

/**
 * Where a write to `file` would land, through a link that leads nowhere yet too. Null for a loop, and for a way through
 * a process's folder in `/proc`, which leads elsewhere for the server than for us.
 */
function follow(file: string): string | null {
  const steps = file.split('/').reverse()
  let at = '/'
  let links = 0
  for (let step = steps.pop(); step !== undefined; step = steps.pop()) {
    const next = path.join(at, step)
    if (/^\/proc\/(\d+|self|thread-self)$/.test(next) || links > MOST_LINKS) return null
    const target = linkTarget(next)
    if (target === null) {
      at = next
    } else {
      links++
      steps.push(...target.split('/').reverse())
      if (path.isAbsolute(target)) at = '/'
    }
  }
  return at
}

function linkTarget(file: string): string | null {
  try {
    return fs.readlinkSync(file)
  } catch {
    // It is no link, or is not there yet.
    return null
  }
}
