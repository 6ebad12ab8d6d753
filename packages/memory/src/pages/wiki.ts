import { entityKey, type MemoryChange, type MemoryPage, type Provenance } from '@tenuto/contracts'
import type { Writing } from '../entries/decisions.ts'
import { linesNotIn, linesOf, nextVersion, ownLinesAfter } from '../entries/page-lines.ts'
import { digestOf, findPage, findWikiPage } from '../entries/page-row.ts'
import { newId } from '../rows.ts'
import { titlesLinkedBy } from './links.ts'
import { proposePage } from './write-page.ts'

export const MOST_SOURCES = 100
const MOST_STUBS = 8

export interface Revision extends Pick<MemoryPage, 'kind' | 'title' | 'text' | 'superseded' | 'source_ids'> {
  project_id: string
  provenance: Provenance
  /** The pages that its writer had read, each with its date. Any other is added to, so that nothing is replaced unseen. */
  read: ReadonlyMap<string, { at: Date }>
}

/**
 * A dream writes a topic's one page, and a stub for each page that it links to and that is not there yet. If that would
 * undo a person's edit, nothing is written, and the page is given back.
 */
export async function reviseWiki(
  writing: Writing,
  { provenance, read, ...revision }: Revision,
): Promise<MemoryPage | null> {
  const { sql, now } = writing
  const { project_id } = revision
  const old = await findWikiPage(sql, project_id, revision.title)
  const base = old ?? (await blankPage(writing, project_id, revision.title))
  const isAsRead = read.get(base.id)?.at.toISOString() === base.dated_at
  const kept = isAsRead || revision.text.includes(base.text) ? '' : base.text
  const text = kept.includes(revision.text) ? kept : `${kept}\n\n${revision.text}`.trim()
  if (old?.own_lines && (await undoesEdit(writing, old, text))) return old
  const page: MemoryPage = {
    ...base,
    ...(!base.own_lines && { kind: revision.kind, title: revision.title }),
    text,
    superseded: union(base.superseded, revision.superseded),
    source_ids: union(base.source_ids, revision.source_ids)
      .filter((source) => source !== base.id)
      .slice(-MOST_SOURCES),
    drawn_from: union(base.drawn_from, provenance.drawn_from),
    own_lines: ownLinesAfter(old, text, provenance.author),
    dated_at: nextVersion(old?.dated_at, now),
  }
  if (text === old?.text && page.superseded.length === old.superseded.length) return null
  if ((await proposePage(writing, page, provenance)).id === null) return null
  for (const title of linkedSince(old, text).slice(0, MOST_STUBS)) {
    if (await findWikiPage(sql, project_id, title)) continue
    const stub = await blankPage(writing, project_id, title)
    await proposePage(writing, { ...stub, drawn_from: page.drawn_from }, provenance)
  }
  return null
}

/** A title that comes back takes up its old id, and so its history, unless a renamed page still has that. */
export async function blankPage({ sql, now }: Writing, project_id: string, title: string): Promise<MemoryPage> {
  const usual = digestOf(project_id, 'wiki', entityKey(title))
  return {
    id: (await findPage(sql, usual)) ? newId() : usual,
    project_id,
    source: 'wiki',
    kind: 'concept',
    title,
    text: '',
    superseded: [],
    source_ids: [],
    drawn_from: [],
    digest: '',
    dated_at: now.toISOString(),
  }
}

export function union(first: string[] = [], second: string[] = []): string[] {
  return [...new Set([...first, ...second])]
}

/** A link that a person wrote gets no stub. */
function linkedSince(old: MemoryPage | null, text: string): string[] {
  const own = new Set(titlesLinkedBy(old?.own_lines?.join('\n') ?? ''))
  return titlesLinkedBy(text).filter((title) => !own.has(title))
}

/** Whether `text` drops a line of a page that a person has edited, or brings back one that a person took out. */
async function undoesEdit({ sql }: Writing, page: MemoryPage, text: string): Promise<boolean> {
  if (linesNotIn(linesOf(page.text), text).length > 0) return true
  const edits = await sql<{ changes: MemoryChange[] }[]>`
    select changes from memory_decisions where mentions @> ${[page.id]}::text[] and provenance->>'author' = 'user'`
  const removed = edits
    .flatMap(({ changes }) => changes.filter((change) => change.kind === 'page'))
    .flatMap(({ id, before, after }) =>
      id === page.id ? linesNotIn(linesOf(before?.text ?? ''), after?.text ?? '') : [],
    )
  const added = new Set(linesNotIn(linesOf(text), page.text))
  return removed.some((line) => added.has(line))
}
