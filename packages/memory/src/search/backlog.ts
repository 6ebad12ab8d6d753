import { RecallSource } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { groupBy, unsynced } from '../rows.ts'
import { isCopy } from './copies.ts'
import { addPassages, type Passage, passagesOf, removePassages } from './passages.ts'
import { originals, readOriginals } from './sources.ts'

/** The embedded database is one session, so a batch is only as much as a turn can afford to wait behind. */
const BATCH_TEXTS = 64
const BATCH_CHARACTERS = 4000
/** A message may hold millions of characters, so a read ends with the one that takes it past this. */
const READ_BYTES = 2 ** 20
const REINDEX_PAGE = 2000
/** A failed `ensure`, a missing chat, and a deadlock: a text changed or went after it was read. */
const OVERTAKEN = ['TN001', '23503', '40P01']

interface Waiting {
  source: RecallSource
  source_id: string
  /** Changes whenever the text is queued again. */
  version: number
  passages_done: number
}

/** The texts that wait to be indexed, oldest first. One caller at a time. */
export class Backlog {
  /** Read but not yet all indexed, so that a long text is read once however many batches it takes. */
  #inHand: (Waiting & { passages: Passage[] })[] = []

  constructor(private readonly sql: Sql) {}

  /** Indexes a little in one commit. False when there was nothing. */
  async indexBatch(): Promise<boolean> {
    if (this.#inHand.length === 0) await this.#read()
    if (this.#inHand.length === 0) return false
    try {
      await this.#index()
    } catch (error) {
      this.#inHand = []
      if (!OVERTAKEN.includes((error as { code?: string }).code ?? '')) throw error
    }
    return true
  }

  async #read(): Promise<void> {
    const sql = this.sql
    // With the limit as a parameter, PostgreSQL would plan this anew each time, which costs more than running it.
    const limit = sql.unsafe(`${BATCH_TEXTS}`)
    const waiting = await sql<(Waiting & { is_copy: boolean | null })[]>`
      select source, source_id, version, passages_done, (
        select ${isCopy(sql)} from messages join tasks on tasks.id = task_id join chats on chats.id = tasks.chat_id
        where messages.id = source_id) as is_copy
      from (
        select *, sum(size) over (order by queued_at, position rows unbounded preceding) - size as bytes_before from (
          select *, coalesce((select octet_length(text) from messages where id = source_id), 0) as size
          from memory_backlog order by queued_at, position limit ${limit}
        ) as sized
      ) as next
      where bytes_before < ${READ_BYTES}
      order by queued_at, position`
    const wanted = waiting.filter((text) => !text.is_copy)
    const reads = [...groupBy(wanted, (text) => text.source)].map(([source, texts]) =>
      readOriginals(
        sql,
        source,
        texts.map((text) => text.source_id),
      ),
    )
    const passages = new Map((await Promise.all(reads)).flat().map((original) => [original.id, passagesOf(original)]))
    this.#inHand = waiting.map((text) => ({ ...text, passages: passages.get(text.source_id) ?? [] }))
  }

  async #index(): Promise<void> {
    const sql = this.sql
    const passages: Passage[] = []
    const steps: (Waiting & { reached: number; finished: boolean })[] = []
    let room = BATCH_CHARACTERS
    for (const text of this.#inHand) {
      if (room <= 0) break
      const { passages: all, ...waiting } = text
      for (const passage of all.slice(text.passages_done)) {
        if (room <= 0) break
        passages.push(passage)
        room -= passage.text.length
        text.passages_done++
      }
      steps.push({ ...waiting, reached: text.passages_done, finished: text.passages_done >= all.length })
    }
    this.#inHand = this.#inHand.slice(steps.filter((step) => step.finished).length)
    await sql.batch([
      // A crash that loses this commit loses its change to the backlog too, so it need not wait for the disk.
      unsynced(sql),
      sql`with step as (
          select * from json_to_recordset(${JSON.stringify(steps)}::text::json)
            as step (source text, source_id text, version bigint, passages_done integer, reached integer, finished boolean)
        ), ended as (
          delete from memory_backlog as old using step where finished
            and (old.source, old.source_id, old.version, old.passages_done) = (step.source, step.source_id, step.version, step.passages_done)
          returning 1
        ), moved as (
          update memory_backlog as old set passages_done = reached from step where not finished
            and (old.source, old.source_id, old.version, old.passages_done) = (step.source, step.source_id, step.version, step.passages_done)
          returning 1
        )
        select ensure((select count(*) from ended) + (select count(*) from moved) = ${steps.length}, 'unchanged')`,
      removePassages(
        sql,
        steps.filter((step) => step.passages_done === 0).map((step) => step.source_id),
      ),
      ...addPassages(sql, passages),
    ])
  }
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
          on conflict (source, source_id) do update set passages_done = 0, version = default, queued_at = excluded.queued_at
          returning 1
        )
        select (select count(*) from queued) as count, max(id) as last from page`
      queued += page.count
      after = page.last
    }
  }
  return queued
}
