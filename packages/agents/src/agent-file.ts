import path from 'node:path'
import { AgentPermissions, HookList, messageOf } from '@tenuto/contracts'
import { checkFields, splitFrontMatter } from '@tenuto/formats'
import { z } from 'zod'
import { BUILT_IN } from './native/settings.ts'
import { NameList, Rules, Switches, toolLimits, toolsWithPatterns } from './tool-names.ts'

/** A named agent that a Markdown file makes out of a configured one. */
export interface AgentProfile {
  name: string
  file: string
  base: string
  prompt: string
  description?: string
  /** As the file has it, which may be a short name or one that nobody offers. */
  model?: string
  steps?: number
  /** Patterns of the tools that it gets, less those that match `deniedTools`. */
  tools?: string[]
  deniedTools?: string[]
  permissions?: z.output<typeof AgentPermissions>
  /** Its file has the shell ask, so a command that only reads asks too. */
  asksForCommands?: true
  hooks?: z.output<typeof HookList>
  /** What its file says that is not followed, as sentences. */
  notes: string[]
  /** Why it cannot be used. */
  problem: string | null
}

const Word = z.string().trim().toLowerCase()

const Fields = z.object({
  name: z.coerce.string().optional(),
  description: z.coerce.string().optional(),
  backend: Word.pipe(
    z.enum(['native', 'opencode'], 'expected "native" or "opencode"; name an ACP agent as base'),
  ).optional(),
  base: z.string().min(1).optional(),
  model: z.string().trim().optional(),
  steps: z.number().int().min(0).optional(),
  tools: z.union([NameList, Switches], 'expected a list of tool names, or true or false for each').optional(),
  permissions: Word.transform((word) => word.replace('-', '_'))
    .pipe(AgentPermissions)
    .optional(),
  hooks: HookList.optional(),
  disallowedtools: NameList.optional(),
  permission: Rules.optional(),
  permissionmode: Word.optional(),
  skills: NameList.optional().catch(undefined),
  disable: z.boolean().optional(),
})
type Fields = z.output<typeof Fields>

const SYNONYMS = new Map([
  ['maxturns', 'steps'],
  ['maxsteps', 'steps'],
  ['allowedtools', 'tools'],
  ['disabled', 'disable'],
])
/** They say only how another program shows the agent in its menus. */
const DISPLAY_KEYS = ['color', 'mode', 'hidden']
/** To pass over a slip in one of these would lift a limit that the writer meant to set. */
const LIMITING_KEYS = [
  'steps',
  'tools',
  'allowedtools',
  'disallowedtools',
  'permissions',
  'permission',
  'permissionmode',
]

/** Settings below a title or a fence would be read as the prompt, and a reader would get every tool. */
const MISPLACED = new RegExp(`^(${Object.keys(Fields.shape).join('|')}):.*\\n(.*\\n){0,50}?---`, 'im')

/** It never throws: a file with a mistake gives an agent that is listed with its problem. */
export function parseAgentFile(file: string, text: string): AgentProfile {
  try {
    const { fields, body } = splitFrontMatter(text, { looseText: true })
    if (Object.keys(fields).length === 0 && MISPLACED.test(body)) {
      throw new Error('its settings must be the first thing in it, between two lines of ---')
    }
    const { known, unused } = sortKeys(fields)
    // Claude Code's hooks are a table by event, and Tenuto's a list.
    const guardsTools = unused.includes('hooks') && Object.hasOwn(Object(fields.hooks), 'PreToolUse')
    const profile = profileOf(file, checkFields(Fields, known), body)
    const notes = [
      ...profile.notes,
      ...(unused.length > 0 ? [`These keys are not used: ${unused.join(', ')}.`] : []),
      ...(guardsTools ? ['It asks before it acts, in place of its PreToolUse hooks.'] : []),
    ]
    const mustAsk = guardsTools && profile.permissions !== 'read_only'
    return { ...profile, notes, permissions: mustAsk ? 'ask' : profile.permissions }
  } catch (error) {
    return brokenProfile(file, `${file} needs mending: ${messageOf(error)}`)
  }
}

export function brokenProfile(file: string, problem: string): AgentProfile {
  return { name: nameOf(file), file, base: BUILT_IN, prompt: '', notes: [], problem }
}

function sortKeys(fields: Record<string, unknown>): { known: Record<string, unknown>; unused: string[] } {
  const known: Record<string, unknown> = {}
  const unused: string[] = []
  for (const [given, value] of Object.entries(fields)) {
    const plain = given.replace(/[-_ ]/g, '')
    const isTable = typeof value === 'object' && !Array.isArray(value)
    const key = plain === 'permissions' && isTable ? 'permission' : (SYNONYMS.get(plain) ?? plain)
    if (SYNONYMS.has(plain) && Object.hasOwn(fields, key)) unused.push(given)
    else if (Object.hasOwn(known, key)) throw new Error(`${given}: another key already sets this; keep one of the two`)
    else if (Object.hasOwn(Fields.shape, key) && !(key === 'hooks' && isTable)) known[key] = value
    else if (!DISPLAY_KEYS.includes(key)) {
      const meant = LIMITING_KEYS.find((each) => isSlipOf(key, each))
      if (meant) throw new Error(`${given}: unknown key; write ${meant}, or remove it`)
      unused.push(given)
    }
  }
  return { known, unused }
}

/** Whether one letter is wrong, missing, added or out of place. */
function isSlipOf(typed: string, word: string): boolean {
  if (Math.abs(typed.length - word.length) > 1) return false
  const shortened = (text: string): string[] => [
    text,
    ...[...text].map((_, at) => text.slice(0, at) + text.slice(at + 1)),
  ]
  return shortened(typed).some((each) => shortened(word).includes(each))
}

function profileOf(file: string, fields: Fields, body: string): AgentProfile {
  const { backend, base, description, model, steps, hooks, permissionmode: mode, skills = [] } = fields
  if (backend && base) throw new Error('give either backend or base, not both')
  const limits = toolLimits({ tools: fields.tools, disallowed: fields.disallowedtools, rules: fields.permission })
  const patterned = toolsWithPatterns(fields.permission).join(', ')
  const notes = [
    patterned !== '' &&
      `Its rules by command or path for ${patterned} are not followed one by one: the tool asks first, or is left out.`,
    limits.unknown.length > 0 && `There is no tool for ${limits.unknown.join(', ')}, so it runs without.`,
    mode !== undefined &&
      !['plan', 'default'].includes(mode) &&
      "The chat's permissions hold in place of its permissionMode.",
  ]
  return {
    name: fields.name?.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*/gu)?.join('-') ?? nameOf(file),
    file,
    base: base ?? (backend === 'opencode' ? backend : BUILT_IN),
    prompt: skills.length > 0 ? `${body}\n\nBefore you start, load these skills: ${skills.join(', ')}.` : body,
    description,
    model: model && !/^inherit$/i.test(model) ? model : undefined,
    steps,
    tools: limits.allowed && (skills.length > 0 ? [...limits.allowed, 'skill'] : limits.allowed),
    deniedTools: limits.denied.length > 0 ? limits.denied : undefined,
    permissions: mode === 'plan' ? 'read_only' : (fields.permissions ?? limits.asks),
    asksForCommands: (limits.asks && !fields.permissions) || undefined,
    hooks,
    notes: notes.filter((note) => typeof note === 'string'),
    problem: fields.disable ? `${file} turns it off. Remove its "disable" to use it.` : null,
  }
}

function nameOf(file: string): string {
  return path.parse(file).name
}
