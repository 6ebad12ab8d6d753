import { readFileSync } from 'node:fs'
import { messageOf, TenutoError } from '@tenuto/contracts'
import { parse, TomlError } from 'smol-toml'
import type { z } from 'zod'

/** A text file as editors save it: UTF-8 or UTF-16, with or without a BOM, with any line ending. Null if absent. */
export function readText(file: string): string | null {
  try {
    const bytes = readFileSync(file)
    const mark = bytes.subarray(0, 2).toString('hex')
    const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8'
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n')
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') return null
    const why = code === 'ERR_ENCODING_INVALID_ENCODED_DATA' ? 'save it as UTF-8' : messageOf(cause)
    throw new TenutoError('invalid_config', `${file} cannot be read: ${why}.`, { cause })
  }
}

/** Refuses with the file, each bad key, and what was expected there. */
export function parseSettings<Schema extends z.ZodType>(file: string, text: string, schema: Schema): z.output<Schema> {
  const result = schema.safeParse(parseToml(file, text), { error: explainUnknownKeys })
  if (result.success) return result.data
  const problems = result.error.issues.map(
    (issue) => `  ${keyOf(issue)}: ${issue.message.replace(/^Invalid \w+: /, '')}`,
  )
  throw new TenutoError('invalid_config', `${file} needs mending:\n${problems.join('\n')}`, { details: { file } })
}

function parseToml(file: string, text: string): unknown {
  try {
    return parse(text)
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause
    throw new TenutoError('invalid_config', `${file}:${cause.line}: ${cause.message.trimEnd()}`, { cause })
  }
}

function explainUnknownKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined
  const known = Object.keys((issue.inst as z.ZodObject).shape)
  return `unknown key; expected one of ${known.join(', ')}`
}

function keyOf(issue: z.core.$ZodIssue): string {
  const spell = (keys: PropertyKey[]): string =>
    keys.map((key) => (/^[\w-]+$/.test(String(key)) ? String(key) : JSON.stringify(key))).join('.')
  if (issue.code !== 'unrecognized_keys') return spell(issue.path)
  return issue.keys.map((key) => spell([...issue.path, key])).join(', ')
}
