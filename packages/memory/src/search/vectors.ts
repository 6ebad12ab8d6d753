import { awakeTimeout, type Logger, messageOf } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { PassageKey } from './passages.ts'

const BATCH = 32
const BATCH_TIMEOUT_MS = 60_000
/** After a failure the endpoint is left alone this long, so that no recall waits on one that is down. */
const REST_MS = 30_000
const CANDIDATES = 100

/** An embeddings endpoint. */
export interface Embedder {
  model: string
  embed(texts: string[], signal: AbortSignal): Promise<number[][]>
}

export interface Similar extends PassageKey {
  similarity: number
}

/** Makes vectors in the background and finds the nearest, with no extension. Keywords never wait for it to work. */
export class Vectors {
  #failure: { message: string; until: number } | null = null
  #retry: NodeJS.Timeout | undefined
  #wanted = false
  #working = false

  constructor(
    private readonly sql: Sql,
    private readonly embedder: Embedder,
    private readonly logger: Logger,
    private readonly stopped: AbortSignal,
  ) {}

  async health(): Promise<{ model: string; vectors: number; error: string | null }> {
    const { model } = this.embedder
    const [{ count }] = await this.sql<[{ count: number }]>`select count(*) from memory_vectors where model = ${model}`
    return { model, vectors: count, error: this.#failure?.message ?? null }
  }

  wake(): void {
    this.#wanted = true
    if (!this.#working) void this.#work()
  }

  /** Best first, among the newest `newest` of each shelf. None if the endpoint fails or takes over `timeoutMs`. */
  async nearest(
    query: string,
    shelves: number[],
    { timeoutMs, newest }: { timeoutMs: number; newest: number },
  ): Promise<Similar[]> {
    if (shelves.length === 0 || (this.#failure?.until ?? 0) > Date.now()) return []
    const timeout = awakeTimeout(timeoutMs)
    const [embedding] = await this.embedder.embed([query], timeout).catch((error: unknown) => {
      if (!timeout.aborted) this.#fail(error)
      return []
    })
    if (!embedding) return []
    this.#failure = null
    const wanted = quantised(embedding)
    const rows = await this.sql<(PassageKey & { vector: Buffer })[]>`
      select shelf, number, vector from (
        select shelf, number, model from unnest(${shelves}::integer[]) as shelves (id), lateral (
          select shelf, number, model, signs from memory_vectors
          where shelf = shelves.id and model = ${this.embedder.model} order by number desc limit ${newest}
        ) as recent
        where length(signs) = ${embedding.length}
        order by bit_count(signs # ${signsOf(embedding)}::text::varbit) limit ${CANDIDATES}
      ) as near join memory_vectors using (shelf, number, model)`
    return rows
      .map(({ shelf, number, vector }) => ({ shelf, number, similarity: cosine(wanted, Int8Array.from(vector)) }))
      .filter(({ similarity }) => similarity > 0)
      .sort((a, b) => b.similarity - a.similarity)
  }

  async #work(): Promise<void> {
    this.#working = true
    clearTimeout(this.#retry)
    try {
      while (this.#wanted && !this.stopped.aborted) {
        this.#wanted = false
        if (await this.#embedBatch()) this.#wanted = true
      }
    } catch (error) {
      this.#fail(error)
    }
    this.#working = false
  }

  /** A shelf is embedded in order, so what is missing starts after its last vector, and another model starts afresh. */
  async #embedBatch(): Promise<boolean> {
    const sql = this.sql
    const { model } = this.embedder
    const passages = await sql<(PassageKey & { text: string })[]>`
      select shelf, number, text from memory_shelves, lateral (
        select shelf, number, text from memory_passages where shelf = memory_shelves.id and number > coalesce(
          (select max(number) from memory_vectors where shelf = memory_shelves.id and model = ${model}), -1)
        order by number limit ${BATCH}
      ) as missing order by source, shelf, number limit ${BATCH}`
    if (passages.length === 0) return false
    const signal = AbortSignal.any([this.stopped, awakeTimeout(BATCH_TIMEOUT_MS)])
    const embeddings = await this.embedder.embed(
      passages.map(({ text }) => text),
      signal,
    )
    const rows = passages.map(({ shelf, number }, index) => {
      const embedding = embeddings[index] ?? []
      return {
        shelf,
        number,
        signs: signsOf(embedding),
        vector: Buffer.from(quantised(embedding).buffer).toString('hex'),
      }
    })
    await sql`
      insert into memory_vectors (shelf, number, model, signs, vector)
      select shelf, number, ${model}, signs::varbit, decode(vector, 'hex')
      from json_to_recordset(${JSON.stringify(rows)}::text::json) as given (shelf integer, number integer, signs text, vector text)
      join memory_passages using (shelf, number)
      on conflict (shelf, number) do update set model = excluded.model, signs = excluded.signs, vector = excluded.vector`
    this.#failure = null
    return true
  }

  #fail(error: unknown): void {
    if (this.stopped.aborted) return
    this.logger.warn({ err: error }, 'the embeddings endpoint failed; recall goes on by keywords')
    this.#failure = { message: messageOf(error), until: Date.now() + REST_MS }
    clearTimeout(this.#retry)
    this.#retry = setTimeout(() => this.wake(), REST_MS).unref()
  }
}

function signsOf(embedding: number[]): string {
  return embedding.map((value) => (value > 0 ? '1' : '0')).join('')
}

function quantised(embedding: number[]): Int8Array<ArrayBuffer> {
  const largest = Math.max(...embedding.map(Math.abs), Number.MIN_VALUE)
  return Int8Array.from(embedding, (value) => Math.round((127 * value) / largest))
}

function cosine(first: Int8Array, second: Int8Array): number {
  const dot = (a: Int8Array, b: Int8Array): number => a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0)
  return dot(first, second) / (Math.sqrt(dot(first, first) * dot(second, second)) || 1)
}
