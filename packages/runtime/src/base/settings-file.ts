import { TenutoError } from '@tenuto/contracts'
import { parse, TomlError } from 'smol-toml'
import type { z } from 'zod'

export const DEEPEST = 32
/** What comes along when text is copied from a page, and looks like what TOML wants. */
const LOOKALIKE = /[\u00a0\u2018\u2019\u201c\u201d]/

/** Refuses with the file, each bad key, and what was expected there. */
export function parseSettings<Schema extends z.ZodType>(file: string, text: string, schema: Schema): z.output<Schema> {
  const result = schema.safeParse(parseToml(file, text), { error: explainUnknownKeys })
  if (result.success) return result.data
  const causes = result.error.issues
    .flatMap(causesOf)
    .map((issue) => ({ ...issue, message: issue.message.replace(/^Invalid \w+: /, '') }))
  const lines = causes.map((issue) => `  ${keyOf(issue)}: ${issue.message}`)
  const problems = causes.flatMap((issue) =>
    pathsOf(issue).map((path) => ({ field: path.join('/'), message: issue.message })),
  )
  throw new TenutoError('invalid_config', `${file} needs mending:\n${lines.join('\n')}`, {
    details: { file, problems },
  })
}

export function parseToml(file: string, text: string): Record<string, unknown> {
  try {
    const data = parse(text, { maxDepth: DEEPEST })
    if (!isDeeperThan(DEEPEST, data)) return data
    throw new TenutoError('invalid_config', `${file} is nested more than ${DEEPEST} levels deep. Flatten its tables.`)
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause
    const isPasted = LOOKALIKE.test(text.split('\n')[cause.line - 1] ?? '')
    const hint = isPasted ? '\nThat line has a no-break space or a curly quote. Type it again.' : ''
    // The rest of the parser's message quotes the lines around it, which may hold a key.
    const [reason] = cause.message.split('\n')
    throw new TenutoError('invalid_config', `${file}:${cause.line}: ${reason}, at column ${cause.column}.${hint}`)
  }
}

/** The parser's own limit does not cover dotted keys. */
function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner))
}

function explainUnknownKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined
  const known = Object.keys((issue.inst as z.ZodObject).shape)
  return `unknown key; expected one of ${known.join(', ')}`
}

/** Zod says only "invalid" of a bad name, and of a table that fits none of its forms. The nearest form says why. */
function causesOf(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const within = (causes: z.core.$ZodIssue[]): z.core.$ZodIssue[] =>
    causes.flatMap((cause) => causesOf({ ...cause, path: [...issue.path, ...cause.path] }))
  if (issue.code === 'invalid_key') return within(issue.issues)
  if (issue.code !== 'invalid_union') return [issue]
  const tables = issue.errors.filter((causes) => causes.some(({ path }) => path.length > 0))
  const [nearest] = tables.toSorted((one, other) => strangeKeys(one) - strangeKeys(other))
  return nearest ? within(nearest) : [issue]
}

function strangeKeys(issues: z.core.$ZodIssue[]): number {
  return issues.flatMap((issue) => (issue.code === 'unrecognized_keys' ? issue.keys : [])).length
}

function keyOf(issue: z.core.$ZodIssue): string {
  const spell = (keys: PropertyKey[]): string =>
    keys.map((key) => (/^[\w-]+$/.test(String(key)) ? String(key) : JSON.stringify(key))).join('.')
  return pathsOf(issue).map(spell).join(', ')
}

function pathsOf(issue: z.core.$ZodIssue): PropertyKey[][] {
  return issue.code === 'unrecognized_keys' ? issue.keys.map((key) => [...issue.path, key]) : [issue.path]
}
