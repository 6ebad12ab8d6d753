import { type Recalled, type RecallFilter, RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { readRetractions } from '../entries/retractions.ts'
import { withholdRecalled } from '../entries/withhold.ts'
import { isFirstAdmin } from '../readers.ts'
import { notFound } from '../rows.ts'
import { FIRST_HAND, type Original, readOriginals, toRecalled } from '../search/sources.ts'
import { redactSecrets } from '../text/screen.ts'
import { chatsOfGroup, seesEntry, seesPassage, seesShelf, type Viewer } from './visibility.ts'

const AROUND = 3
const MOST_SOURCES = 500

/** Whole texts of any source, in the order of `ids`. Those that the viewer may not see are left out. */
export async function readRecalled(sql: Queryable, viewer: Viewer, ids: string[]): Promise<Recalled[]> {
  const [hidden, ...found] = await Promise.all([
    sql<
      { id: string }[]
    >`select id from memory_entries as entry where id = any(${ids}::text[]) and (${seesEntry(sql, viewer)}) is not true`,
    ...RecallSource.options.map((source) => readOriginals(sql, source, ids)),
  ])
  const ownChats = viewer.inGroup ? await sql<{ id: string }[]>`${chatsOfGroup(sql, viewer)}` : null
  const isSeen = ({ id, source, project_id, chat_id }: Original): boolean =>
    (ownChats === null || source === 'memory' || ownChats.some((chat) => chat.id === chat_id)) &&
    (project_id === null ? source === 'memory' || isFirstAdmin(viewer) : hasProject(viewer, project_id)) &&
    !hidden.some((entry) => entry.id === id)
  const byId = new Map(
    found
      .flat()
      .filter(isSeen)
      .map((original) => [original.id, original]),
  )
  const texts = ids.flatMap((id) => {
    const original = byId.get(id)
    return original ? { ...toRecalled(original), text: redactSecrets(original.text) } : []
  })
  return viewer.agent === null ? texts : withholdRecalled(sql, await readRetractions(sql, viewer.projectId), texts)
}

function hasProject({ allProjects, projects, projectId }: Viewer, id: string): boolean {
  return allProjects ? (projects?.includes(id) ?? true) : id === projectId
}

export async function show(sql: Queryable, viewer: Viewer, id: string): Promise<Recalled> {
  const [recalled] = await readRecalled(sql, viewer, [id])
  if (!recalled) throw notFound('memory', id)
  return recalled
}

/** One step towards the original words: the sources of a summary, a page or a flag, an entry's turn, or the messages around a message. */
export async function expand(sql: Queryable, viewer: Viewer, id: string): Promise<Recalled[]> {
  const [flag] = await sql<{ source_ids: string[] }[]>`select source_ids from memory_flags where id = ${id}`
  if (flag) return readRecalled(sql, viewer, flag.source_ids)
  const recalled = await show(sql, viewer, id)
  if (recalled.source === 'report') return [recalled]
  const rows = await sql<{ id: string }[]>`
    (select source_id as id from memory_summaries, unnest(source_ids) as source_id where id = ${id} limit ${MOST_SOURCES})
    union all
    (select source_id from memory_pages, unnest(source_ids) as source_id where id = ${id} limit ${MOST_SOURCES})
    union all
    (select messages.id from memory_entries as entry join messages on task_id = entry.provenance->>'task_id'
      where entry.id = ${id} order by position)
    union all
    (select near.id from messages as middle, lateral (
        (select id, position from messages where chat_id = middle.chat_id and position < middle.position
          order by position desc limit ${AROUND})
        union all
        (select id, position from messages where chat_id = middle.chat_id and position >= middle.position
          order by position limit ${AROUND + 1})
      ) as near where middle.id = ${id} order by near.position)`
  return readRecalled(
    sql,
    viewer,
    rows.map((row) => row.id),
  )
}

/** The latest `limit` texts that a filter lets through, oldest first. */
export async function browse(sql: Queryable, viewer: Viewer, filter: RecallFilter, limit: number): Promise<Recalled[]> {
  const rows = await sql<{ source_id: string }[]>`
    select source_id from memory_shelves, lateral (
      select source_id, created_at, number from memory_passages as passage
      where shelf = memory_shelves.id and ${seesPassage(sql, viewer, filter)} order by created_at desc limit ${4 * limit}
    ) as latest
    where ${seesShelf(sql, viewer)} and source = any(${filter.sources ?? FIRST_HAND}::text[])
    order by created_at desc, number desc`
  const ids = [...new Set(rows.map((row) => row.source_id))].slice(0, limit)
  return readRecalled(sql, viewer, ids.reverse())
}
