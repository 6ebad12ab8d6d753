import { entityKey, type MemoryPage, type Provenance } from '@tenuto/contracts'
import { linksOf } from '@tenuto/formats'
import type { Writing } from '../entries/decisions.ts'
import { digestOf, findPage } from '../entries/page-row.ts'
import { proposePage } from './write-page.ts'

const MOST_SOURCES = 100
const MOST_STUBS = 8

export interface Revision
  extends Pick<MemoryPage, 'project_id' | 'kind' | 'title' | 'text' | 'superseded' | 'source_ids'> {
  provenance: Provenance
  /** The pages that its writer had read. Any other is added to, so that nothing is replaced unseen. */
  read: ReadonlySet<string>
}

/** Writes a topic's one page, and a stub for each page that it links to and that is not there yet. */
export async function reviseWiki(writing: Writing, { provenance, read, ...revision }: Revision): Promise<void> {
  const idOf = (title: string): string => digestOf(revision.project_id, 'wiki', entityKey(title))
  const id = idOf(revision.title)
  const old = await findPage(writing.sql, id)
  const union = (first: string[] = [], second: string[] = []): string[] => [...new Set([...first, ...second])]
  const kept = old && !read.has(id) && !revision.text.includes(old.text) ? old.text : ''
  const page: MemoryPage = {
    ...revision,
    id,
    source: 'wiki',
    text: kept.includes(revision.text) ? kept : `${kept}\n\n${revision.text}`.trim(),
    superseded: union(old?.superseded, revision.superseded),
    source_ids: union(old?.source_ids, revision.source_ids)
      .filter((source) => source !== id)
      .slice(-MOST_SOURCES),
    drawn_from: union(old?.drawn_from, provenance.drawn_from),
    digest: '',
    dated_at: writing.now.toISOString(),
  }
  if (page.text === old?.text && page.superseded.length === old.superseded.length) return
  if ((await proposePage(writing, page, provenance)).id === null) return
  for (const title of linksOf(page.text).slice(0, MOST_STUBS)) {
    if (await findPage(writing.sql, idOf(title))) continue
    const blank = { kind: 'concept', text: '', superseded: [], source_ids: [] } satisfies Partial<MemoryPage>
    await proposePage(writing, { ...page, ...blank, id: idOf(title), title }, provenance)
  }
}
