import { parse } from 'yaml'

const FRONT_MATTER = /^\s*---[ \t]*\n(.*?)^---[ \t]*$/ms

/** A Markdown file's fields and its body. Keys read in any letter case, and an empty one as absent. Bad YAML throws. */
export function splitFrontMatter(content: string): { fields: Record<string, unknown>; body: string } {
  const text = content.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')
  if (!/^\s*---[ \t]*\n/.test(text)) return { fields: {}, body: text.trim() }
  const [whole, yaml = ''] = FRONT_MATTER.exec(text) ?? []
  if (!whole) throw new Error('the front matter has no closing ---')
  const parsed: unknown = parse(yaml, { logLevel: 'error' }) ?? {}
  if (typeof parsed !== 'object' || Array.isArray(parsed)) throw new Error('expected lines of key: value')
  const entries = Object.entries(parsed ?? {}).filter(([, value]) => value !== null)
  const fields = Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value]))
  return { fields, body: text.slice(whole.length).trim() }
}
