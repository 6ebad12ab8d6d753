import { lstatSync, realpathSync } from 'node:fs'
import path from 'node:path'
import { isAgentSettings } from '@tenuto/agents'
import { type Access, fitsPattern, type PermissionAsk, type Permissions, type ToolKind } from '@tenuto/contracts'

const LOOKS: ToolKind[] = ['read', 'search', 'think']
const EDITS: ToolKind[] = ['edit', 'delete', 'move']
/** A character with which a shell chains, substitutes or redirects. */
const SHELL_MARK = /([;&|<>()`$\\\n\r])/
const INSIDE = 'files in the worktree'

export interface Rules {
  access: Access
  permissions: Permissions
  /** A flow's step, where nobody can be asked. */
  alone: boolean
  cwd: string
  allowedCommands: string[]
}

export type Verdict = 'allow' | 'refuse' | 'ask'

export function decide(request: PermissionAsk, rules: Rules): Verdict {
  if (request.questions) return rules.alone ? 'refuse' : 'ask'
  const inside = staysInside(request, rules.cwd)
  if (rules.access === 'read_only') {
    if (!LOOKS.includes(request.kind)) return 'refuse'
    return inside || rules.permissions === 'all' ? 'allow' : rules.alone ? 'refuse' : 'ask'
  }
  if (request.each_time) return rules.alone ? 'refuse' : 'ask'
  if (rules.permissions === 'all') return 'allow'
  const { kind, command } = request
  if (kind === 'execute' && command && rules.allowedCommands.some((rule) => matchesCommand(rule, command)))
    return 'allow'
  return rules.permissions === 'edits' && inside ? 'allow' : 'ask'
}

export function narrowest(...levels: Permissions[]): Permissions {
  return (['ask', 'edits'] as const).find((level) => levels.includes(level)) ?? 'all'
}

/** What "always allow" covers: this exact command, these paths, or any file in the worktree. */
export function subjectOf(request: PermissionAsk, cwd: string): string {
  if (request.command) return request.command
  if (staysInside(request, cwd)) return INSIDE
  return request.paths?.length ? request.paths.toSorted().join('\n') : request.title
}

/** `*` stands for plain arguments, so `pnpm test*` takes `pnpm test --run` but not `pnpm test; rm -r .`. */
export function matchesCommand(rule: string, command: string): boolean {
  const patterns = rule.trim().split(SHELL_MARK)
  const pieces = command.trim().split(SHELL_MARK)
  return (
    patterns.length === pieces.length && patterns.every((pattern, at) => fitsPattern(pattern, pieces[at] ?? '', null))
  )
}

/** A look with no path is at the working folder; an edit with none could be anywhere. */
function staysInside({ kind, paths = [] }: PermissionAsk, cwd: string): boolean {
  if (!LOOKS.includes(kind) && !(EDITS.includes(kind) && paths.length > 0)) return false
  const root = realLocation(cwd)
  return paths.every((file) => {
    const real = realLocation(path.isAbsolute(file) ? file : `${cwd}${path.sep}${file}`)
    if (root === null || real === null || !(real === root || real.startsWith(root + path.sep))) return false
    // An agent may load its settings again at once, and so an edit there could allow it any command.
    return !EDITS.includes(kind) || !isAgentSettings(path.relative(root, real))
  })
}

/** Where a path leads once symlinks are followed, though its end may not exist yet. Null if that cannot be known. */
function realLocation(file: string): string | null {
  try {
    if (lstatSync(file, { throwIfNoEntry: false })) return realpathSync.native(file)
  } catch {
    return null
  }
  const parent = realLocation(path.dirname(file))
  const name = path.basename(file)
  return parent === null || name === '..' ? null : path.join(parent, name)
}
