import { fitsPattern, type PermissionAsk } from '@tenuto/contracts'
import { parseShell, type SimpleCommand } from './parse.ts'
import { Place } from './place.ts'
import { prefixOf } from './prefix.ts'

export interface CommandRules {
  /** The worktree. */
  cwd: string
  /** Where in it commands start. */
  folder?: string
  /** Whether a command that only reads needs no rule. */
  readsFreely: boolean
  /** The project's `allowed_commands`. */
  allowedCommands: string[]
  /** What "always allow" was said to: whole commands, and prefixes that end in ` *`. */
  granted: { exact: string[]; prefixes: string[] }
}

/** With `prefixes`, to grant those would allow the command. */
export type Judgement = { isAllowed: true } | { isAllowed: false; prefixes?: string[] }

const ASKS: Judgement = { isAllowed: false }
export const MOST_COMMANDS = 50
/** A character with which a shell chains, substitutes or redirects. */
const SHELL_MARK = /([;&|<>()`$\\\n\r])/
/** They change only how a program prints, or tell a test runner that nobody watches. */
const HARMLESS_VARIABLE = /^((CI|NO_COLOR|FORCE_COLOR)=\w*|(LC_ALL|LANG)=(C|C\.UTF-8|en_US\.UTF-8)|(GIT_)?PAGER=cat)$/

/** Allows a command line if each of its parts only reads inside the worktree, or has a rule or a grant. */
export async function judgeCommand(request: PermissionAsk, rules: CommandRules): Promise<Judgement> {
  const { command = '' } = request
  if (rules.allowedCommands.some((rule) => matchesCommand(rule, command))) return { isAllowed: true }
  const script = await parseShell(command)
  const place = Place.of(request, rules.cwd, rules.folder)
  if (!place || !script?.isPlain || script.commands.length === 0 || script.commands.length > MOST_COMMANDS) return ASKS
  const prefixes = new Set<string>()
  for (const [at, part] of script.commands.entries()) {
    if (!part.redirects.every((redirect) => place.takes(redirect))) return ASKS
    if (part.words[0]?.value === 'cd') {
      if (!rules.readsFreely || !place.enter(part, at === 0 && script.startsInShell)) return ASKS
    } else if (!(await isAllowed(part, place, rules))) {
      const prefix = prefixOf(withoutHarmless(part))
      if (prefix === null || !(await place.holdsArguments(part))) return ASKS
      prefixes.add(`${prefix} *`)
    }
  }
  return prefixes.size === 0 ? { isAllowed: true } : { isAllowed: false, prefixes: [...prefixes] }
}

/** A rule against a whole line, in which `*` stands for plain arguments. So a rule can itself be a pipeline. */
export function matchesCommand(rule: string, command: string): boolean {
  const patterns = rule.trim().split(SHELL_MARK)
  const pieces = command.trim().split(SHELL_MARK)
  return (
    patterns.length === pieces.length && patterns.every((pattern, at) => fitsPattern(pattern, pieces[at] ?? '', null))
  )
}

async function isAllowed(given: SimpleCommand, place: Place, rules: CommandRules): Promise<boolean> {
  const { allowedCommands, granted, readsFreely } = rules
  // With no program, a variable would stay set for the commands after it.
  if (given.words.length === 0 || [...given.assignments, ...given.words].some(({ kind }) => kind === 'dynamic'))
    return false
  const part = withoutHarmless(given)
  const fits = (rule: string): boolean =>
    !SHELL_MARK.test(rule) && [given, part].some(({ text }) => fitsPattern(rule.trim(), text, null))
  if (allowedCommands.some(fits) || (place.isAtStart && granted.exact.includes(given.text))) return true
  if (granted.prefixes.some((prefix) => `${part.text} `.startsWith(prefix.slice(0, -1))))
    return place.holdsArguments(part)
  return readsFreely && part.assignments.length === 0 && place.onlyReads(part)
}

function withoutHarmless(part: SimpleCommand): SimpleCommand {
  if (!part.assignments.every(({ text }) => HARMLESS_VARIABLE.test(text))) return part
  return { ...part, assignments: [], text: part.words.map(({ text }) => text).join(' ') }
}
