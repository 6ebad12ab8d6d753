import { RecallSource } from '@tenuto/contracts'
import type { Queryable, Sql } from '@tenuto/db'
import { groupBy } from '../rows.ts'
import { addPassages, type Passage, passagesOf, removePassages } from './passages.ts'
import { type Original, originals, readOriginals } from './sources.ts'

/** The schema's triggers notify this when a text joins the backlog. */
export const BACKLOG_CHANNEL = 'memory_backlog'

/** The embedded database is one session, so a batch is only as much as a turn can afford to wait behind. */
const BATCH_TEXTS = 24
const BATCH_CHARACTERS = 4000
const REINDEX_PAGE = 2000

interface Waiting {
  source: RecallSource
  source_id: string
  passages_done: number
}

/** Indexes the oldest few texts of the backlog in one commit. False when there were none. One caller at a time. */
export async function indexBatch(sql: Sql): Promise<boolean> {
  const waiting = await sql<Waiting[]>`
    select source, source_id, passages_done from memory_backlog order by queued_at, position limit ${BATCH_TEXTS}`
  if (waiting.length === 0) return false
  const texts = await readWaiting(sql, waiting)
  const passages: Passage[] = []
  const begun: string[] = []
  const finished: string[] = []
  let unfinished = { id: '', done: 0 }
  let room = BATCH_CHARACTERS
  for (const { source_id: id, passages_done } of waiting) {
    if (room <= 0) break
    const original = texts.get(id)
    const all = original ? passagesOf(original) : []
    let done = passages_done
    for (const passage of all.slice(done)) {
      if (room <= 0) break
      passages.push(passage)
      room -= passage.text.length
      done++
    }
    if (passages_done === 0) begun.push(id)
    if (done < all.length) unfinished = { id, done }
    else finished.push(id)
  }
  await sql.batch([
    // A crash that loses this commit loses its change to the backlog too, so it need not wait for the disk.
    sql`set local synchronous_commit = off`,
    removePassages(sql, begun),
    ...addPassages(sql, passages),
    sql`delete from memory_backlog
      where source = any(${RecallSource.options}::text[]) and source_id = any(${finished}::text[])`,
    sql`update memory_backlog set passages_done = ${unfinished.done}
      where source = any(${RecallSource.options}::text[]) and source_id = ${unfinished.id}`,
  ])
  return true
}

async function readWaiting(sql: Queryable, waiting: Waiting[]): Promise<Map<string, Original>> {
  const reads = [...groupBy(waiting, (text) => text.source)].map(([source, texts]) =>
    readOriginals(
      sql,
      source,
      texts.map((text) => text.source_id),
    ),
  )
  return new Map((await Promise.all(reads)).flat().map((original) => [original.id, original]))
}

/** Queues every text again, and gives their number. Each stays searchable until its turn comes. */
export async function queueEverything(sql: Sql, projectId: string | undefined): Promise<number> {
  const began = new Date()
  let queued = 0
  for (const source of RecallSource.options) {
    let after: string | null = ''
    while (after !== null) {
      const [page]: [{ count: number; last: string | null }] = await sql`
        with page as (
          select source, id, position, project_id from ${originals(sql, source)}
          where id > ${after} order by id limit ${REINDEX_PAGE}
        ), queued as (
          insert into memory_backlog (source, source_id, position, queued_at)
          select source, id, position, ${began}::timestamptz from page
          where ${projectId === undefined}::boolean or project_id = ${projectId ?? ''}
          on conflict (source, source_id) do update set passages_done = 0, queued_at = excluded.queued_at returning 1
        )
        select (select count(*) from queued) as count, max(id) as last from page`
      queued += page.count
      after = page.last
    }
  }
  return queued
}
