import type { Queryable } from '@tenuto/db'
import type { Hit } from './recall.ts'

const JUST_UNDER = 0.99

/** Puts each page of the journal or the wiki below every hit that it came from, through however many levels. */
export async function underOriginals(sql: Queryable, hits: Hit[]): Promise<Hit[]> {
  const pageIds = hits.filter(({ source }) => source === 'wiki' || source === 'journal').map(({ id }) => id)
  if (pageIds.length === 0) return hits
  const rows = await sql<{ id: string; sources: string[] }[]>`
    with recursive below (id, source_id) as (
      select id, unnest(source_ids) from memory_pages where id = any(${pageIds}::text[])
      union select below.id, unnest(source_ids) from below join memory_pages on memory_pages.id = source_id
    )
    select id, array_agg(source_id) as sources from below
    where source_id = any(${hits.map(({ id }) => id)}::text[]) and source_id <> id group by id`
  const byId = new Map(hits.map((hit) => [hit.id, hit]))
  // A page has more below it than any of its sources has, so in this order those are already in place.
  for (const { id, sources } of rows.toSorted((a, b) => a.sources.length - b.sources.length)) {
    const hit = byId.get(id) as Hit
    const most = JUST_UNDER * Math.min(...sources.map((source) => byId.get(source)?.score ?? hit.score))
    if (hit.score <= most) continue
    const factors = { ...hit.explanation.factors, 'under its sources': most / hit.score }
    byId.set(id, { ...hit, score: most, explanation: { ...hit.explanation, factors } })
  }
  return [...byId.values()].sort((a, b) => b.score - a.score)
}
