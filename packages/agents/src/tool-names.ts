import { TenutoError } from '@tenuto/contracts'
import picomatch from 'picomatch'
import { z } from 'zod'
import { DELEGATION_TOOLS } from './own-tools.ts'

/** What a definition's keys come to for the built-in agent. Tools are named by patterns. */
export interface ToolLimits {
  /** Undefined allows all. */
  allowed?: string[]
  denied: string[]
  /** The chat's permissions under which the definition's "ask" is kept. */
  asks?: 'ask' | 'edits'
  /** The names that stand for no tool here. */
  unknown: string[]
}

/** Only an MCP server's tool has a `fullName`, which `mcpName` gives. */
interface Named {
  name: string
  fullName?: string
}

/** Tenuto's names, then those of Claude Code and opencode, in lower case. */
const TOOLS = new Map<string, string[]>(
  Object.entries({
    ...Object.fromEntries(
      'read grep glob write edit shell plan question skill delegate notify'.split(' ').map((name) => [name, [name]]),
    ),
    bash: ['shell'],
    ls: ['glob'],
    list: ['glob'],
    multiedit: ['edit'],
    patch: ['edit'],
    apply_patch: ['edit'],
    todowrite: ['plan'],
    todoread: ['plan'],
    askuserquestion: ['question'],
    webfetch: ['web_fetch'],
    task: DELEGATION_TOOLS,
    agent: DELEGATION_TOOLS,
  }),
)
/** In opencode one switch governs both. */
const EDITING = ['write', 'edit']
const ASKS = new Map<string, ToolLimits['asks']>([
  ['*', 'ask'],
  ['edit', 'ask'],
  ['write', 'ask'],
  ['shell', 'edits'],
])

/** A name with what follows it in brackets, as in `Bash(git diff:*)`. */
const ENTRY = /[^\s,()]+(?:\s*\((?:[^()]|\([^()]*\)?)*\)?)?/g
/** A list may be a phrase, as in `All tools except Bash`. */
const EXCEPT = /^(except|excluding|but|without|no|not|never):?$/i

export const NameList = z.union(
  [z.array(z.string()), z.string().transform((text) => text.match(ENTRY) ?? [])],
  'expected a list of names',
)
export const Switches = z.record(z.string(), z.union([z.boolean(), z.stringbool()]))

const Action = z
  .string()
  .trim()
  .toLowerCase()
  .pipe(z.enum(['allow', 'ask', 'deny']))
export const Rules = z.union(
  [
    Action.transform((action) => ({ '*': action })),
    z.record(z.string(), z.union([Action, z.record(z.string(), Action)])),
  ],
  'expected allow, ask or deny for each tool',
)

interface Given {
  tools?: z.output<typeof NameList> | z.output<typeof Switches>
  disallowed?: string[]
  rules?: z.output<typeof Rules>
}

/** What cannot be said here is taken the narrower way, so the agent never gets more than its file named. */
export function toolLimits({ tools, disallowed = [], rules = {} }: Given): ToolLimits {
  const parts = [
    Array.isArray(tools) ? fromList(tools) : fromSwitches(Object.entries(tools ?? {})),
    { denied: disallowed.flatMap(toolsToDeny), unknown: [] },
    fromRules(rules),
  ]
  const [first, second] = parts.flatMap((part: ToolLimits) => (part.allowed ? [part.allowed] : []))
  return {
    allowed: first && second ? first.filter((name) => second.includes(name)) : first,
    denied: parts.flatMap(({ denied }) => denied),
    asks: parts.map((part: ToolLimits) => part.asks).find(Boolean),
    unknown: parts.flatMap(({ unknown }) => unknown),
  }
}

/** Tells whether an agent with these patterns gets a tool. */
export function toolFilter(allowed: string[] = ['*'], denied: string[] = []): (tool: Named) => boolean {
  const [isAllowed, isDenied] = [matcher(allowed), matcher(denied)]
  return (tool) => isAllowed(tool) && !isDenied(tool)
}

/** The patterns for a plain list of names, Tenuto's or another agent's. Throws for one that stands for no tool. */
export function parseToolList(names: string[]): string[] {
  const unknown = names.filter((name) => toolsFor(name).length === 0)
  if (unknown.length === 0) {
    const patterns = names.flatMap(toolsFor)
    return [...new Set(patterns.includes('delegate') ? [...patterns, ...DELEGATION_TOOLS] : patterns)]
  }
  const known = `${[...new Set([...TOOLS.values()].flat())].join(', ')} or mcp__SERVER__TOOL`
  throw new TenutoError('invalid_request', `There is no tool ${unknown.join(' or ')}. Choose from ${known}.`)
}

export function isInEveryList(lists: string[][], tool: Named): boolean {
  return lists.every((list) => toolFilter(list)(tool))
}

/** Claude Code's name for a server's tool. Unlike `SERVER_TOOL`, it shows where the server's name ends, and is never cut. */
export function mcpName(server: string, tool: string): string {
  return `mcp__${server}__${tool}`.replace(/[^\w*?-]/g, '_')
}

function matcher(patterns: string[]): (tool: Named) => boolean {
  const ofKind = (isFull: boolean): picomatch.Matcher =>
    picomatch(
      patterns.filter((pattern) => pattern.startsWith('mcp__') === isFull),
      { nocase: true },
    )
  const [byName, byFullName] = [ofKind(false), ofKind(true)]
  return ({ name, fullName }) => byName(name) || (fullName !== undefined && byFullName(fullName))
}

/** The tools whose rules go by command or path. */
export function toolsWithPatterns(rules: Given['rules'] = {}): string[] {
  return Object.entries(rules).flatMap(([name, rule]) =>
    TOOLS.has(name) && typeof rule === 'object' && Object.keys(rule).some((pattern) => pattern !== '*') ? name : [],
  )
}

/** The patterns for MCP tools that match none of those `served`. */
export function unservedTools(patterns: string[], served: Named[]): string[] {
  const known = [...served, ...['web_fetch', ...DELEGATION_TOOLS].map((name) => ({ name }))]
  return patterns.filter((pattern) => pattern.includes('_') && !known.some(toolFilter([pattern])))
}

/** Only `*` and `?` pass as patterns: any other mark could turn a name into "everything else". */
function toolsFor(given: string): string[] {
  const name = given.trim().toLowerCase()
  const known = TOOLS.get(name)
  if (known) return known
  const [prefix, server, ...tool] = name.split('__')
  if (prefix === 'mcp' && server && !name.includes('(')) return [mcpName(server, tool.join('__') || '*')]
  return /^[\w*?-]+$/.test(name) && /[_*?]/.test(name) ? [name] : []
}

/** To deny some uses of a tool, as in `Bash(rm *)`, is to deny it whole. */
function toolsToDeny(given: string): string[] {
  return toolsFor(given.replace(/\(.*/s, ''))
}

function fromList(words: string[]): ToolLimits {
  const end = words.findIndex((word) => EXCEPT.test(word))
  const [listed, excepted] = end < 0 ? [words, []] : [words.slice(0, end), words.slice(end + 1)]
  const negated = listed.filter((name) => name.startsWith('!')).map((name) => name.slice(1))
  const named = listed.filter((name) => !name.startsWith('!'))
  const denied = [...negated, ...excepted].flatMap(toolsToDeny)
  if (/^all( tools)?$/i.test(named.join(' '))) return { allowed: ['*'], denied, unknown: [] }
  return {
    allowed: named.length === 0 && negated.length > 0 ? undefined : [...new Set(named.flatMap(toolsFor))],
    denied,
    unknown: named.filter((name) => toolsFor(name).length === 0),
  }
}

/** As in opencode: a tool that is not named stays on, and `*` overrides all that came before it. */
function fromSwitches(switches: [string, boolean][]): ToolLimits {
  const start = switches.findLastIndex(([name]) => /^(\*|all)$/i.test(name))
  const named = (state: boolean): string[] =>
    switches.slice(start + 1).flatMap(([name, on]) => (on === state ? name : []))
  const on = named(true).flatMap(toolsFor)
  // Here `glob` does the work of `list` too, and stays for as long as it is not itself switched off.
  const off = named(false).flatMap((name) => (name === 'list' ? [] : toolsToDeny(name)))
  const editing = off.some((name) => EDITING.includes(name)) ? EDITING.filter((name) => !on.includes(name)) : []
  return {
    allowed: switches[start]?.[1] === false ? on : undefined,
    denied: [...off, ...editing],
    unknown: named(true).filter((name) => toolsFor(name).length === 0),
  }
}

/** Rules for single commands or paths are not followed one by one: the tool asks, or else is left out. */
function fromRules(rules: z.output<typeof Rules>): ToolLimits {
  const asked: ToolLimits['asks'][] = []
  const switches = Object.entries(rules).flatMap(([name, rule]): [string, boolean][] => {
    const byPattern = typeof rule === 'string' ? { '*': rule } : rule
    const actions = Object.values(byPattern)
    const asks = ASKS.get(toolsFor(name)[0] ?? '')
    const isOn = byPattern['*'] !== 'deny' && (asks !== undefined || !actions.includes('deny'))
    // Any other tool either only reads, or asks under both of these permissions.
    if (isOn && actions.some((action) => action !== 'allow') && toolsFor(name).length > 0) asked.push(asks ?? 'edits')
    return (name === 'edit' ? EDITING : [name]).map((each) => [each, isOn])
  })
  return { ...fromSwitches(switches), asks: asked.includes('ask') ? 'ask' : asked[0] }
}
