import { plainLines } from '@tenuto/contracts'
import type { z } from 'zod'
import { parseYaml } from './yaml.ts'

const OPENING = /^\s*---[ \t]*\n/
const CLOSING = /(?<=^|\n)(?:---|\.\.\.)[ \t]*(?:\n|$)/

/** A top-level value that YAML refuses as plain text: it holds a colon, or starts with a reserved mark. */
const LOOSE_VALUE = /^([\w-]+):[ \t]+(?![\s"'[{|>#])([*@`].*|.*:(?:[ \t].*)?)$/gm
/** Claude Code has written examples into descriptions, on lines of their own. Any key but an example's ends one. */
const LOOSE_DESCRIPTION =
  /^(description):[ \t]+(?![\s"'[{|>#])(.*(?:\n(?!(?!(?:context|user|assistant|examples?):)["']?[\w-]+["']? *:|[ \t]*(?:(?:\w*|(?:dis)?allowed[ -])tools|permission\w*) *[:=]).*)*)/im
const WRITTEN_DESCRIPTION = /^description:(.*(?:\n+[ \t].*)*)/im
/** YAML takes `!word` for a tag, and the rest of a line from `#12` for a comment. */
const PARTLY_READ = /^(?:![^!]|(?!["'|>])(?:.* )?#\S)/

export interface FrontMatter {
  /** If it is never closed, all the rest of the text. */
  yaml: string
  /** The lines of the text that come before `yaml`. */
  linesBefore: number
  /** Where the body starts; null if it is never closed. */
  end: number | null
}

/** Null if there is none. `text` has been through `plainLines`. */
export function findFrontMatter(text: string): FrontMatter | null {
  const opening = OPENING.exec(text)?.[0]
  if (!opening) return null
  const rest = text.slice(opening.length)
  const closing = CLOSING.exec(rest)
  return {
    yaml: rest.slice(0, closing?.index),
    linesBefore: opening.split('\n').length - 1,
    end: closing && opening.length + closing.index + closing[0].length,
  }
}

/**
 * A Markdown file's fields and its body. Keys read in any letter case, and an empty one as absent. Bad YAML throws.
 * `looseText` is for the files of Claude Code and opencode, which take a value with a colon in it as text.
 */
export function splitFrontMatter(
  content: string,
  { looseText = false } = {},
): { fields: Record<string, unknown>; body: string } {
  const text = plainLines(content)
  const front = findFrontMatter(text)
  if (!front) return { fields: {}, body: text.trim() }
  if (front.end === null) throw new Error('the front matter has no closing ---')
  const strict = parseYaml(front.yaml)
  const yaml = looseText && strict.problem ? quoteText(front.yaml) : front.yaml
  const loose = yaml === front.yaml ? strict : parseYaml(yaml)
  const parsed = loose.problem ? strict : loose
  if (parsed.problem) {
    throw new Error(`line ${front.linesBefore + parsed.problem.line} is not valid YAML: ${parsed.problem.message}`)
  }
  const data: unknown = parsed.document.toJS() ?? {}
  if (typeof data !== 'object' || Array.isArray(data)) throw new Error('expected lines of key: value')
  const entries = Object.entries(data ?? {}).filter(([, value]) => value !== null)
  const fields = Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value]))
  const written = looseText && WRITTEN_DESCRIPTION.exec(yaml)?.[1]?.replace(/\s+/g, ' ').trim()
  if (written && isMisread(written, fields.description)) fields.description = written
  return { fields, body: text.slice(front.end).trim() }
}

/** Whether YAML made a table, a list, a comment or a tag of words that were meant as text. */
function isMisread(written: string, read: unknown): boolean {
  return typeof read === 'object' || PARTLY_READ.test(written) || (!read && /^[#&]/.test(written))
}

function quoteText(yaml: string): string {
  const quote = (_: string, key: string, text: string): string => `${key}: ${JSON.stringify(text.trim())}`
  return yaml.replace(LOOSE_DESCRIPTION, quote).replace(LOOSE_VALUE, quote)
}

/** Throws with each bad key, and what was expected there. */
export function checkFields<Schema extends z.ZodObject>(schema: Schema, fields: unknown): z.output<Schema> {
  const describe = (issue: z.core.$ZodIssue): string =>
    issue.code === 'unrecognized_keys'
      ? `${issue.keys.join(', ')}: unknown key; expected one of ${Object.keys(schema.shape).join(', ')}`
      : `${issue.path.join('.')}: ${issue.message.replace(/^Invalid \w+: /, '')}`
  const parsed = schema.safeParse(fields)
  if (!parsed.success) throw new Error(parsed.error.issues.map(describe).join('; '))
  return parsed.data
}
