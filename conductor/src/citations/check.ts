import type { Citation } from '@tenuto/contracts'
import { type FoundCitation, findCitations, hasTooManyPlaces } from './find.ts'
import { FileIndex } from './paths.ts'

/** The files that a run saw. */
export interface SnapshotFiles {
  /** The folder in which its agents saw them. */
  root?: string
  paths(): Promise<string[]>
  /** Called only with one of `paths`. Null for an entry that is not a file, such as a submodule. */
  read(path: string): Promise<string | null>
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
  const contents = new Map<string, string[] | null>()
  const citations = new Map<string, Citation>()
  let marked = ''
  let copied = 0
  for (const found of findCitations(text, index)) {
    const { path, line, endLine, markAt } = found
    if (!contents.has(path)) contents.set(path, index.has(path) ? splitLines(await files.read(path)) : null)
    const status = statusOf(found, contents.get(path) ?? null)
    citations.set(JSON.stringify([path, line, endLine, status]), { path, line, end_line: endLine, status })
    if (status === 'verified') continue
    const mark = markOf(found, status)
    // An agent may have copied a citation together with the mark that an earlier check gave it.
    if (text.startsWith(mark, markAt) || (markAt === copied && marked.endsWith(mark))) continue
    marked += text.slice(copied, markAt) + mark
    copied = Math.max(copied, markAt)
  }
  const warning = hasTooManyPlaces(text) && !text.endsWith(UNCHECKED) ? UNCHECKED : ''
  return { text: marked + text.slice(copied) + warning, citations: [...citations.values()] }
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

function markOf({ path, line, fenced }: FoundCitation, failure: Failure): string {
  const mark = `**[⚠ unverified: ${FAILURES[failure]}]**`
  return fenced ? `\n\n${mark} \`${path}\`, line ${line}, in the block above.\n` : ` ${mark}`
}

function splitLines(content: string | null): string[] | null {
  if (content === null) return null
  const lines = content.split('\n')
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines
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
