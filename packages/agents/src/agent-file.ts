import path from 'node:path'
import { AgentPermissions, HookList, messageOf } from '@tenuto/contracts'
import { checkFields, splitFrontMatter } from '@tenuto/formats'
import { z } from 'zod'
import { BUILT_IN } from './native/settings.ts'

/** A named agent that a Markdown file makes out of a configured one. */
export interface AgentProfile extends Omit<z.output<typeof Fields>, 'backend' | 'base' | 'name'> {
  name: string
  file: string
  base: string
  prompt: string
  /** Why it cannot be used. */
  problem: string | null
}

const Word = z.string().trim().toLowerCase()
const List = z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean))

const Fields = z.strictObject({
  name: z
    .string()
    .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u, 'expected one word, such as "reviewer"')
    .optional(),
  description: z.string().optional(),
  backend: Word.pipe(
    z.enum(['native', 'opencode'], 'expected "native" or "opencode"; name an ACP agent as base'),
  ).optional(),
  base: z.string().min(1).optional(),
  model: z.string().min(1).optional(),
  steps: z.number().int().min(0).optional(),
  tools: z.union([z.array(z.string().min(1)), List], 'expected a list of tool names').optional(),
  permissions: Word.transform((word) => word.replace('-', '_'))
    .pipe(AgentPermissions)
    .optional(),
  hooks: HookList.optional(),
})

/** Settings below a title or a fence would be read as the prompt, and a reader would get every tool. */
const MISPLACED = new RegExp(`^(${Object.keys(Fields.shape).join('|')}):.*\\n(.*\\n){0,50}?---`, 'im')

/** It never throws: a file with a mistake gives an agent that is listed with its problem. */
export function parseAgentFile(file: string, text: string): AgentProfile {
  try {
    const { fields, body } = splitFrontMatter(text)
    if (Object.keys(fields).length === 0 && MISPLACED.test(body)) {
      throw new Error('its settings must be the first thing in it, between two lines of ---')
    }
    const { backend, base, name = nameOf(file), ...rest } = checkFields(Fields, fields)
    if (backend && base) throw new Error('give either backend or base, not both')
    const chosen = base ?? (backend === 'opencode' ? backend : BUILT_IN)
    return { ...rest, name, file, base: chosen, prompt: body, problem: null }
  } catch (error) {
    return brokenProfile(file, `${file} needs mending: ${messageOf(error)}`)
  }
}

export function brokenProfile(file: string, problem: string): AgentProfile {
  return { name: nameOf(file), file, base: BUILT_IN, prompt: '', problem }
}

function nameOf(file: string): string {
  return path.parse(file).name
}
