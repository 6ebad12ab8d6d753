import {
  clip,
  excerpt,
  type MemoryEntry,
  MemoryFields,
  type MemoryFile,
  type MemoryPage,
  MemoryScope,
  plainLines,
  WikiFields,
} from '@tenuto/contracts'
import { findFrontMatter, parseYaml } from '@tenuto/formats'
import { isMap, isScalar, stringify } from 'yaml'
import { z } from 'zod'
import { groupBy } from '../rows.ts'
import { folded } from '../text/terms.ts'

export const INDEX = 'MEMORY.md'
/** The first line of front matter in an exported file that is not an entry. */
export const GENERATED = 'generated: tenuto'
/** A line of an index, or one that git has put between two. */
const LISTED = /^\s*[-*] +\[(?=.*\)).*\]\(|^(?:<{7} |={7}$|>{7} )/s
const WEB_LINK = /^\s*[-*] +\[[^\]\\]*\]\(https?:/
const WORDS = ['type', 'scope', 'kind']
const NUMBERS = ['importance', 'confidence']

const FileEntry = MemoryFields.extend({
  scope: MemoryScope.exclude(['conversation']).optional(),
  agent: z.string().trim().min(1).max(200).optional(),
  all_projects: z.stringbool().optional(),
})
export type FileEntry = z.infer<typeof FileEntry>

/** A file of the type `wiki` is a page, whose title is its `name`. */
const FilePage = z
  .object({ name: WikiFields.shape.title, content: WikiFields.shape.text, kind: WikiFields.shape.kind })
  .transform(({ name, content, kind }): WikiFields => ({ title: name, text: content, kind }))
const KEYS = [...Object.keys(FileEntry.shape), 'kind']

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
  return [
    { path: INDEX, text: indexText(placed.map(({ entry, path }) => ({ path, value: entry }))) },
    ...placed.map(({ entry, path }) => ({ path, text: entryText(entry) })),
  ]
}

export function indexText(files: { path: string; value: MemoryEntry | MemoryPage }[]): string {
  const lines = files
    .map(({ path, value }) =>
      'title' in value
        ? { path, section: 'wiki', name: value.title, about: value.text }
        : { path, section: value.scope, name: value.name, about: value.description || value.content },
    )
    .sort((a, b) => a.name.localeCompare(b.name) || a.path.localeCompare(b.path))
  const sections = [...groupBy(lines, ({ section }) => section)].map(([section, listed]) => {
    const links = listed.map(
      ({ name, path, about }) =>
        `- [${name.replace(/[[\]\\]/g, '\\$&')}](${path.replace(/\s/g, encodeURIComponent)}): ${excerpt(about, 120)}`,
    )
    return `\n## ${section}\n\n${links.join('\n')}\n`
  })
  return `# Memory\n${sections.join('')}`
}

export function slugOf(name: string): string {
  return clip(folded(name).replace(/[^\p{L}\p{N}]+/gu, '-'), 60).replace(/^-|-$/g, '') || 'entry'
}

export function pageText({ title, kind, text }: MemoryPage): string {
  return `---\n${stringify({ name: title, type: 'wiki', kind }, { lineWidth: 0 })}---\n\n${text}\n`
}

/** A file's next text, with the keys of its old front matter that mean nothing here, such as an editor's tags. */
export function keepingOtherKeys(text: string, old = ''): string {
  const front = findFrontMatter(old)
  const parsed = front?.end ? parseYaml(front.yaml) : null
  if (!parsed || parsed.problem || !isMap(parsed.document.contents)) return text
  const { contents } = parsed.document
  contents.items = contents.items.filter(({ key }) => !KEYS.includes(String(key).toLowerCase()))
  if (contents.items.length === 0) return text
  contents.flow = false
  return text.replace('\n---\n', () => `\n${parsed.document.toString({ lineWidth: 0, verifyAliasOrder: false })}---\n`)
}

export function entryText({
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

/** An entry, a page, a problem, or null for another kind of file or an index. `usualType` is for a file that names none. */
export function readFile({
  path,
  text: raw,
  usualType = 'project',
}: MemoryFile & { usualType?: string }): FileEntry | WikiFields | Problem | null {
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
  if (!end && `${fileName}.md`.toLowerCase() === INDEX.toLowerCase() && isOnlyLinks(content)) return null

  const front = readFrontMatter(yaml, linesBefore)
  if ('message' in front) return front
  // Links name a page, so the heading of its first section will not do.
  const heading = (front.fields.type ?? usualType) === 'wiki' ? /^# +(.+)/ : /^#{1,3} +(.+)/
  const name = heading.exec(content)?.[1] ?? fileName.replace(/[-_]+/g, ' ')
  const fields = { type: usualType, name: excerpt(name, 120), ...front.fields, content }
  const { data, error } = (fields.type === 'wiki' ? FilePage : FileEntry).safeParse(fields)
  if (data) return data
  const field = String(error.issues[0]?.path[0])
  if (field === 'content' && !content) return { line: lineAt(end), message: 'It has no text to remember.' }
  return { line: front.lines[field] ?? lineAt(end), message: `${field}: ${error.issues[0]?.message}` }
}

/** A `MEMORY.md` that says more is read as an entry, so that nothing is dropped in silence. */
function isOnlyLinks(index: string): boolean {
  return index.split('\n').every((line) => /^\s*(?:$|#)/.test(line) || (LISTED.test(line) && !WEB_LINK.test(line)))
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
    if (given === '' || !KEYS.includes(field)) continue
    lines[field] = lineAt(key.range?.[0])
    if (NUMBERS.includes(field)) fields[field] = Number(given)
    else fields[field] = WORDS.includes(field) ? String(given).toLowerCase() : given
  }
  return { fields, lines }
}
