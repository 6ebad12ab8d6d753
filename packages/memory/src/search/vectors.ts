import { awakeTimeout, type Logger, messageOf, within, withTimeout } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { type Statement, unsynced } from '../rows.ts'
import { redactSecrets } from '../text/screen.ts'
import {
  CONTEXT_LENGTH,
  cosine,
  type Embeddable,
  type Embedder,
  embedPassages,
  endsOf,
  normalised,
  stored,
} from './embedding.ts'
import type { Located, PassageKey } from './passages.ts'
import { type Extent, Signs } from './signs.ts'

const BATCH = 16
const BATCH_TIMEOUT_MS = 120_000
/** After a failure the embedder is left alone this long, so that no recall waits on one that is down. */
const REST_MS = 30_000
const SEARCH_TIMEOUT_MS = 5000
/** How much of a query is embedded, and how many candidates are read at each try while too few pass the filters. */
const EFFORTS = {
  search: { length: 2000, tries: [200, 1500, 6000], enough: 100, kept: 100 },
  prompt: { length: 400, tries: [40, 200], enough: 10, kept: 40 },
}
/** Secrets are looked for in more than is embedded, so that no cut hides one. */
const SCREENED_LENGTH = 20_000

export interface Similar extends Located {
  similarity: number
}

export interface VectorQuery {
  text: string
  shelves: Extent[]
  /** A condition on `memory_passages as passage`. */
  visible: Statement
}

/** Makes vectors in the background and finds the nearest, with no extension. Keywords never wait for it to work. */
export class Vectors {
  #failure: { message: string; until: number } | null = null
  #retry: NodeJS.Timeout | undefined
  #signs: Signs | undefined
  #ahead: { message: string; embedding: Promise<number[] | undefined> } | undefined
  #wanted = false
  #working = false

  /** `pause` resolves in a gap between turns. */
  constructor(
    private readonly sql: Sql,
    readonly embedder: Embedder,
    private readonly logger: Logger,
    private readonly stopped: AbortSignal,
    private readonly pause: () => Promise<void>,
  ) {
    stopped.addEventListener('abort', () => embedder.local?.close())
  }

  get #isResting(): boolean {
    return (this.#failure?.until ?? 0) > Date.now()
  }

  async health(): Promise<{ model: string; vectors: number; error: string | null }> {
    const { model } = this.embedder
    const [{ count }] = await this.sql<[{ count: number }]>`select count(*) from memory_vectors where model = ${model}`
    return { model, vectors: count, error: this.#failure?.message ?? null }
  }

  wake(): void {
    this.#wanted = true
    if (!this.#working) void this.#work()
  }

  /** A turn is on its way. False if a local model is not ready for it. */
  warm(): boolean {
    return !this.#isResting && !this.stopped.aborted && (this.embedder.local?.warm() ?? true)
  }

  /** A local model embeds a message while it is being committed. An endpoint is not paid for what may not be asked. */
  embedAhead(message: string, timeoutMs: number): void {
    if (!this.embedder.local) return
    this.#ahead = { message, embedding: this.#embedQuery(message, EFFORTS.prompt.length, Math.ceil(timeoutMs / 5)) }
  }

  /** Best first. None if the embedder fails or is slow. */
  async forSearch(sought: VectorQuery): Promise<Similar[]> {
    if (this.#isResting || sought.shelves.length === 0) return []
    const embedding = await this.#embedQuery(sought.text, EFFORTS.search.length, SEARCH_TIMEOUT_MS)
    return this.#nearest(embedding, sought, 'search', Number.POSITIVE_INFINITY)
  }

  /**
   * The same for a turn, whose message is embedded from now on, while its keywords are looked up. All of it ends within a
   * share of `timeoutMs`: a half for an endpoint, a tenth for a local model.
   */
  forPrompt(message: string, timeoutMs: number): (sought: VectorQuery) => Promise<Similar[]> {
    if (!this.warm()) return async () => []
    const ms = Math.ceil(timeoutMs / (this.embedder.local ? 10 : 2))
    const end = performance.now() + ms
    const embed = (): Promise<number[] | undefined> => this.#embedQuery(message, EFFORTS.prompt.length, ms)
    const ahead = this.#ahead?.message === message ? this.#ahead.embedding : undefined
    this.#ahead = undefined
    const embedding = ahead?.then((found) => found ?? embed()) ?? embed()
    return (sought) => {
      const finding = embedding.then((found) => this.#nearest(found, sought, 'prompt', end - ms / 5))
      return within(Math.max(1, end - performance.now()), finding, () => [])
    }
  }

  async #nearest(
    embedding: number[] | undefined,
    sought: VectorQuery,
    kind: keyof typeof EFFORTS,
    deadline: number,
  ): Promise<Similar[]> {
    if (!embedding) return []
    const { tries, enough, kept } = EFFORTS[kind]
    const signs = this.#signsOf(embedding.length)
    let similar: Similar[] = []
    for (const count of tries) {
      const keys = await signs.candidates(embedding, sought.shelves, count, deadline)
      const rows = await this.#read(keys, sought.visible)
      const gone = rows.filter(({ is_gone }) => is_gone)
      signs.removed(gone)
      similar = rows.flatMap(({ vector, is_gone: _, ...located }) =>
        vector ? { ...located, similarity: cosine(embedding, vector) } : [],
      )
      if (similar.length >= enough || keys.length < count || performance.now() > deadline) break
    }
    return similar.sort((a, b) => b.similarity - a.similarity).slice(0, kept)
  }

  async #embedQuery(query: string, length: number, timeoutMs: number): Promise<number[] | undefined> {
    const text = endsOf(redactSecrets(endsOf(query, SCREENED_LENGTH)), length)
    const timeout = awakeTimeout(timeoutMs)
    const [embedding] = await this.embedder.embed([text], timeout, 'query').catch((error: unknown) => {
      if (!timeout.aborted) this.#fail(error)
      return []
    })
    if (embedding) this.#failure = null
    return embedding && normalised(embedding)
  }

  /** A passage that may not be seen comes without its vector. */
  #read(keys: PassageKey[], visible: Statement): Promise<(Located & { vector: Buffer | null; is_gone: boolean })[]> {
    return this.sql`
      select keys.shelf, keys.number, chat_id, place, found.vector, found.number is null as is_gone
      from unnest(${keys.map(({ shelf }) => shelf)}::integer[], ${keys.map(({ number }) => number)}::integer[])
        as keys (shelf, number)
      left join lateral (
        select number, chat_id, place, case when ${visible} then vector end as vector
        from memory_passages as passage join memory_vectors using (shelf, number)
        where shelf = keys.shelf and number = keys.number and model = ${this.embedder.model} limit 1
      ) as found on true`
  }

  #signsOf(dimensions: number): Signs {
    if (this.#signs?.dimensions !== dimensions) this.#signs = new Signs(this.sql, this.embedder.model, dimensions)
    return this.#signs
  }

  async #work(): Promise<void> {
    this.#working = true
    try {
      if (!this.#signs) await this.#preload()
      while (this.#wanted) {
        await this.#pause()
        this.#wanted = false
        if (await this.#embedBatch()) this.#wanted = true
      }
    } catch (error) {
      this.#fail(error)
    }
    this.#working = false
  }

  async #pause(): Promise<void> {
    await this.pause()
    this.stopped.throwIfAborted()
  }

  async #preload(): Promise<void> {
    await this.#pause()
    const shelves = await this.sql<(Extent & { dimensions: number })[]>`
      select id, next_number, dimensions from memory_shelves, lateral (
        select length(signs) as dimensions from memory_vectors
        where shelf = memory_shelves.id and model = ${this.embedder.model} order by number desc limit 1
      ) as newest`
    if (shelves[0]) await this.#signsOf(shelves[0].dimensions).preload(shelves, () => this.#pause())
  }

  async #embedBatch(): Promise<boolean> {
    const sql = this.sql
    const { model } = this.embedder
    const passages = await sql<(PassageKey & Embeddable)[]>`
      select shelf, number, text, created_at, place is not null as "isMessage", coalesce(
        (select right(text, ${CONTEXT_LENGTH}) from memory_passages where chat_id = next.chat_id and place = next.place - 1 limit 1),
        (select name from memory_entries where id = source_id)) as context
      from (
        select missing.* from memory_shelves, lateral (
          select * from memory_passages where ${lacksVector(sql, model)} order by number limit ${BATCH}
        ) as missing order by source, shelf, number limit ${BATCH}
      ) as next order by shelf, number`
    if (passages.length === 0) return false
    const embeddings = await withTimeout(BATCH_TIMEOUT_MS, (timeout) =>
      embedPassages(this.embedder, passages, AbortSignal.any([this.stopped, timeout])),
    )
    const rows = passages.map(({ shelf, number }, index) => ({ shelf, number, ...stored(embeddings[index] ?? []) }))
    await this.#pause()
    await sql.batch([
      // A lost commit is embedded again.
      unsynced(sql),
      // Another model's go all at once, or a change back to it would take its last ones for the end of a whole shelf.
      sql`delete from memory_vectors where shelf = any(${rows.map(({ shelf }) => shelf)}::integer[]) and model < ${model}`,
      sql`delete from memory_vectors where shelf = any(${rows.map(({ shelf }) => shelf)}::integer[]) and model > ${model}`,
      sql`insert into memory_vectors (shelf, number, model, signs, vector)
        select shelf, number, ${model}, signs::varbit, decode(vector, 'hex')
        from json_to_recordset(${JSON.stringify(rows)}::text::json) as given (shelf integer, number integer, signs text, vector text)
        join memory_passages using (shelf, number) on conflict do nothing`,
    ])
    await this.#signsOf(embeddings[0]?.length ?? 0).added(passages)
    this.#failure = null
    return true
  }

  #fail(error: unknown): void {
    if (this.stopped.aborted) return
    const message = messageOf(error)
    if (message !== this.#failure?.message) this.logger.warn({ err: error }, 'could not embed; keywords answer')
    this.#failure = { message, until: Date.now() + REST_MS }
    clearTimeout(this.#retry)
    this.#retry = setTimeout(() => this.wake(), REST_MS).unref()
  }
}

/** The texts that wait for the index, and the passages that wait for a vector, in all projects. With no model, that is all. */
export async function countPending(sql: Sql, model: string | undefined): Promise<number> {
  const missing = model ? sql`(select count(*) from memory_passages where ${lacksVector(sql, model)})` : sql`passages`
  const [{ count }] = await sql<[{ count: number }]>`
    select (coalesce(sum(${missing}), 0) + (select count(*) from memory_backlog))::bigint as count from memory_shelves`
  return count
}

/** A condition on a passage and its `memory_shelves`. A shelf is embedded in order, so what is missing follows its last vector. */
function lacksVector(sql: Sql, model: string): Statement {
  return sql`shelf = memory_shelves.id and number > coalesce(
    (select max(number) from memory_vectors where shelf = memory_shelves.id and model = ${model}), -1)`
}
