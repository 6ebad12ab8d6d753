import {
  clip,
  excerpt,
  type MemoryEntry,
  MemoryFields,
  type MemoryFile,
  MemoryScope,
  plainLines,
} from '@tenuto/contracts'
import { findFrontMatter, parseYaml } from '@tenuto/formats'
import { isMap, isScalar, stringify } from 'yaml'
import { z } from 'zod'
import { groupBy } from '../rows.ts'
import { folded } from '../text/terms.ts'

const INDEX = 'MEMORY.md'
/** The first line of front matter in an exported file that is not an entry. */
export const GENERATED = 'generated: tenuto'
const WORDS = ['type', 'scope']
const NUMBERS = ['importance', 'confidence']

const FileEntry = MemoryFields.extend({
  scope: MemoryScope.optional(),
  agent: z.string().trim().min(1).max(200).optional(),
  all_projects: z.stringbool().optional(),
})
export type FileEntry = z.infer<typeof FileEntry>

export interface Problem {
  line: number
  message: string
}

/** One file for each entry, in a folder for its scope, and an index of them all. */
export function writeFiles(entries: MemoryEntry[]): MemoryFile[] {
  const taken = new Set([INDEX.toLowerCase()])
  const placed = entries
    .toSorted((a, b) => a.name.localeCompare(b.name) || a.id.localeCompare(b.id))
    .map((entry) => {
      const stem = `${entry.scope}/${slugOf(entry.name)}`
      const path = taken.has(`${stem}.md`) ? `${stem}-${entry.id}.md` : `${stem}.md`
      taken.add(path)
      return { entry, path }
    })
  const sections = [...groupBy(placed, ({ entry }) => entry.scope)].map(([scope, files]) => {
    const lines = files.map(
      ({ entry, path }) =>
        `- [${entry.name.replace(/[[\]\\]/g, '\\$&')}](${path}): ${excerpt(entry.description || entry.content, 120)}`,
    )
    return `\n## ${scope}\n\n${lines.join('\n')}\n`
  })
  return [
    { path: INDEX, text: `# Memory\n${sections.join('')}` },
    ...placed.map(({ entry, path }) => ({ path, text: textOf(entry) })),
  ]
}

export function slugOf(name: string): string {
  return clip(folded(name).replace(/[^\p{L}\p{N}]+/gu, '-'), 60).replace(/^-|-$/g, '') || 'entry'
}

function textOf({
  name,
  description,
  type,
  scope,
  agent,
  project_id,
  topic,
  importance,
  confidence,
  content,
}: MemoryEntry): string {
  const all_projects = agent !== null && project_id === null ? true : undefined
  const fields = {
    name,
    description: description || undefined,
    type,
    scope,
    agent: agent ?? undefined,
    all_projects,
    topic: topic ?? undefined,
    importance,
    confidence,
  }
  return `---\n${stringify(fields, { lineWidth: 0 })}---\n\n${content}\n`
}

/** An entry, a problem, or null for a file that is not meant as one: another kind of file, or an index. */
export function readFile({ path, text: raw }: MemoryFile): FileEntry | Problem | null {
  const [, fileName] = /([^/\\]*)\.(?:md|markdown)$/i.exec(path) ?? []
  if (fileName === undefined) return null
  const text = plainLines(raw)
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length
  const found = findFrontMatter(text)
  // A file may also open with a rule.
  const { yaml, linesBefore, end } = found?.end ? { ...found, end: found.end } : { yaml: '', linesBefore: 0, end: 0 }
  if (!end && /^\w+:/.test(found?.yaml ?? ''))
    return { line: 1, message: 'The front matter never ends. Close it with a line of ---.' }
  if (yaml.startsWith(`${GENERATED}\n`)) return null
  const content = text.slice(end).trim()
  if (!end && `${fileName}.md`.toLowerCase() === INDEX.toLowerCase() && isIndex(content)) return null

  const front = readFrontMatter(yaml, linesBefore)
  if ('message' in front) return front
  const name = /^#{1,3} +(.+)/.exec(content)?.[1] ?? fileName.replace(/[-_]+/g, ' ')
  const { data, error } = FileEntry.safeParse({ type: 'project', name: excerpt(name, 120), ...front.fields, content })
  if (data) return data
  const field = String(error.issues[0]?.path[0])
  if (field === 'content' && !content) return { line: lineAt(end), message: 'It has no text to remember.' }
  return { line: front.lines[field] ?? lineAt(end), message: `${field}: ${error.issues[0]?.message}` }
}

/** A `MEMORY.md` with words of its own is read as an entry, so that nothing is dropped in silence. */
function isIndex(content: string): boolean {
  return content.split('\n').every((line) => /^\s*(?:$|#|[-*] +\[(?=.*\)).*\]\()/.test(line))
}

function readFrontMatter(
  yaml: string,
  linesBefore: number,
): { fields: Record<string, unknown>; lines: Record<string, number> } | Problem {
  const parsed = parseYaml(yaml, { schema: 'failsafe' })
  if (parsed.problem) {
    const { line, message } = parsed.problem
    return { line: linesBefore + line, message: `The front matter is not valid YAML: ${message}` }
  }
  const { document } = parsed
  const lineAt = (offset = 0): number => linesBefore + parsed.lineAt(offset)
  const fields: Record<string, unknown> = {}
  const lines: Record<string, number> = {}
  if (document.contents === null) return { fields, lines }
  if (!isMap(document.contents)) return { line: lineAt(), message: 'The front matter must be lines of `key: value`.' }
  for (const { key, value } of document.contents.items) {
    if (!isScalar(key)) continue
    const field = String(key.value).toLowerCase()
    const given = isScalar(value) ? String(value.value).replace(/\s+/g, ' ').trim() : value
    if (given === '' || !(field in FileEntry.shape)) continue
    lines[field] = lineAt(key.range?.[0])
    if (NUMBERS.includes(field)) fields[field] = Number(given)
    else fields[field] = WORDS.includes(field) ? String(given).toLowerCase() : given
  }
  return { fields, lines }
}
