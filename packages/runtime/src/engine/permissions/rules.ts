import path from 'node:path'
import { foldersDownTo, isAgentSettings } from '@tenuto/agents'
import type { Access, PermissionAsk, Permissions, ToolKind } from '@tenuto/contracts'
import { isUnderGit, placeIn } from './paths.ts'

const LOOKS: ToolKind[] = ['read', 'search', 'think']
const EDITS: ToolKind[] = ['edit', 'delete', 'move']
const INSIDE = 'files in the worktree'

export interface Rules {
  access: Access
  permissions: Permissions
  /** A flow's step, where nobody can be asked. */
  alone: boolean
  cwd: string
  /** Where in `cwd` the agent starts. */
  folder?: string
}

export type Verdict = 'allow' | 'refuse' | 'ask'

/** By the chat's permissions alone. A grant, or what a command consists of, may still spare the asking. */
export function decide(request: PermissionAsk, rules: Rules): Verdict {
  if (request.questions) return rules.alone ? 'refuse' : 'ask'
  const inside = staysInside(request, rules.cwd, rules.folder)
  if (rules.access === 'read_only') {
    if (!LOOKS.includes(request.kind)) return 'refuse'
    return inside || rules.permissions === 'all' ? 'allow' : rules.alone ? 'refuse' : 'ask'
  }
  if (request.each_time) return rules.alone ? 'refuse' : 'ask'
  if (rules.permissions === 'all') return 'allow'
  return rules.permissions === 'edits' && inside ? 'allow' : 'ask'
}

export function narrowest(...levels: Permissions[]): Permissions {
  return (['ask', 'edits'] as const).find((level) => levels.includes(level)) ?? 'all'
}

/** What "always allow" covers: this exact command, these paths, or any file in the worktree. */
export function subjectOf(request: PermissionAsk, cwd: string, folder?: string): string {
  if (request.command) return request.command
  if (staysInside(request, cwd, folder)) return INSIDE
  return request.paths?.length ? request.paths.toSorted().join('\n') : request.title
}

/** A look with no path is at the working folder; an edit with none could be anywhere. */
function staysInside({ kind, paths = [] }: PermissionAsk, cwd: string, folder?: string): boolean {
  if (!LOOKS.includes(kind) && !(EDITS.includes(kind) && paths.length > 0)) return false
  return paths.every((file) => {
    const place = placeIn(cwd, path.join(cwd, folder ?? ''), file)
    if (place === null) return false
    const isSettings = foldersDownTo(folder).some((each) => isAgentSettings(path.relative(`/${each}`, `/${place}`)))
    // Git's config and hooks name programs, and an agent may load its settings again at once.
    return !EDITS.includes(kind) || !(isUnderGit(place) || isSettings)
  })
}
