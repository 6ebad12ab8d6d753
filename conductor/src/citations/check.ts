import type { Citation } from '@tenuto/contracts'
import { type FoundCitation, findCitations, hasTooManyPlaces } from './find.ts'
import { FileIndex } from './paths.ts'

/** The files that a run saw. */
export interface SnapshotFiles {
  /** The folder in which its agents saw them. */
  root?: string
  paths(): Promise<string[]>
  /** Called only with one of `paths`. Of a large file it gives the start, and of a submodule null. */
  read(path: string): Promise<{ text: string; isWhole: boolean } | null>
}

type Failure = Exclude<Citation['status'], 'verified'>

const FAILURES: Record<Failure, string> = {
  missing_file: 'missing file',
  out_of_range: 'out of range',
  quote_mismatch: 'quote mismatch',
}

const UNCHECKED = '\n\n**[⚠ This text names too many lines. Its last citations were not checked.]**'

/** Checks every citation in `text`, and marks those that fail where they stand. A repeated one is listed once. */
export async function checkCitations(
  text: string,
  files: SnapshotFiles,
): Promise<{ text: string; citations: Citation[] }> {
  const index = new FileIndex(await files.paths(), files.root)
  const citations = new Map<string, Citation>()
  const all = [...findCitations(text, index)]
  const statuses = await readStatuses(all, async (path) => (index.has(path) ? files.read(path) : null))
  let marked = ''
  let copied = 0
  for (const found of all) {
    const { path, line, endLine, markAt } = found
    const status = statuses.get(found)
    if (status) citations.set(JSON.stringify([path, line, endLine, status]), { path, line, end_line: endLine, status })
    if (status === 'verified') continue
    const mark = markOf(found, status ? FAILURES[status] : 'file too large to check')
    // An agent may have copied a citation together with the mark that an earlier check gave it.
    if (text.startsWith(mark, markAt) || (markAt === copied && marked.endsWith(mark))) continue
    marked += text.slice(copied, markAt) + mark
    copied = Math.max(copied, markAt)
  }
  const warning = hasTooManyPlaces(text) && !text.endsWith(UNCHECKED) ? UNCHECKED : ''
  return { text: marked + text.slice(copied) + warning, citations: [...citations.values()] }
}

/** Holds one file at a time. A citation of lines beyond the part that could be read gets no status. */
async function readStatuses(
  citations: FoundCitation[],
  read: SnapshotFiles['read'],
): Promise<Map<FoundCitation, Citation['status']>> {
  const statuses = new Map<FoundCitation, Citation['status']>()
  for (const path of new Set(citations.map((found) => found.path))) {
    const file = await read(path)
    const lines = file && splitLines(file.text)
    const known = lines && !file.isWhole ? lines.length - 1 : Number.POSITIVE_INFINITY
    for (const found of citations.filter((each) => each.path === path && (each.endLine ?? each.line) <= known)) {
      statuses.set(found, statusOf(found, lines))
    }
  }
  return statuses
}

/** Such as "3 checked, 1 verified, 2 failed (1 missing file, 1 out of range)". */
export function summariseCitations(citations: Citation[]): string {
  if (citations.length === 0) return 'none found'
  const count = (status: string): number => citations.filter((citation) => citation.status === status).length
  const failed = citations.length - count('verified')
  const kinds = Object.entries(FAILURES).flatMap(([status, words]) =>
    count(status) ? `${count(status)} ${words}` : [],
  )
  return `${citations.length} checked, ${count('verified')} verified, ${failed} failed${failed ? ` (${kinds.join(', ')})` : ''}`
}

function markOf({ path, line, fenced }: FoundCitation, reason: string): string {
  const mark = `**[⚠ unverified: ${reason}]**`
  return fenced ? `\n\n${mark} \`${path}\`, line ${line}, in the block above.\n` : ` ${mark}`
}

function splitLines(content: string): string[] {
  const lines = content.split('\n')
  if (lines.at(-1) === '') lines.pop()
  return lines
}

function statusOf({ line, endLine, quote }: FoundCitation, lines: string[] | null): Citation['status'] {
  if (!lines) return 'missing_file'
  const last = endLine ?? line
  if (line < 1 || last < line || last > lines.length) return 'out_of_range'
  if (quote === null) return 'verified'
  // A block that is cited by its first line alone runs on for as many lines as it has.
  const end = endLine ?? line - 1 + quote.trim().split('\n').length
  const source = lines.slice(line - 1, end).join('\n')
  return readingsOf(quote).some((reading) => holdsQuotation(source, reading)) ? 'verified' : 'quote_mismatch'
}

/** As it stands, or less what agents add: escapes, backticks around it, and the line numbers of their read tool. */
function readingsOf(quote: string): string[] {
  const bare = [
    quote.replace(/\\(["\\])/g, '$1'),
    quote.replace(/^`(.+)`$/, '$1'),
    quote.replace(/^ *\d+[:|→\t]/gm, ''),
  ]
  return [quote, ...bare.filter((reading) => reading !== quote && reading.trim())]
}

/** White space does not count, and an ellipsis stands for anything left out. */
function holdsQuotation(source: string, quote: string): boolean {
  const squeeze = (text: string): string => text.normalize().replace(/\s+/g, '')
  const lines = squeeze(source)
  let offset = 0
  for (const fragment of quote.split(/(?:\/\/ ?|# ?)?(?:\.{3}|…)/).map(squeeze)) {
    offset = lines.indexOf(fragment, offset)
    if (offset < 0) return false
    offset += fragment.length
  }
  return true
}
