import type { Queryable } from '@tenuto/db'
import { BLOCK, type PassageKey } from './passages.ts'

const MOST_BYTES = 64 * 2 ** 20
/** Whole numbers add faster. */
const SCALE = 2 ** 16

/** A shelf's id, and one more than its last passage's number. */
export interface Extent {
  id: number
  next_number: number
}

/** The vectors of up to `BLOCK` passages in a row, as one bit for each dimension. */
interface Block {
  shelf: number
  numbers: number[]
  /** Each vector takes the same number of whole words. */
  words: Int32Array
}

/**
 * The signs of one model's vectors, in memory, so that a search can compare with every one. It only picks candidates:
 * the database says whether each still exists. Past its bound it drops the blocks that it read first.
 */
export class Signs {
  readonly #blocks = new Map<string, Promise<Block>>()
  readonly #width: number
  readonly #mostBlocks: number

  constructor(
    private readonly sql: Queryable,
    private readonly model: string,
    readonly dimensions: number,
  ) {
    this.#width = Math.ceil(dimensions / 32)
    this.#mostBlocks = Math.floor(MOST_BYTES / (BLOCK * (4 * this.#width + 8)))
  }

  /** Reads ahead of the first search, while there is room. `pause` comes before each query. */
  async preload(shelves: Extent[], pause: () => Promise<void>): Promise<void> {
    for (const start of blockStarts(shelves)) {
      if (this.#blocks.size >= this.#mostBlocks) return
      await pause()
      await this.#block(start)
    }
  }

  /** Takes in vectors that were just stored. A shelf's come in order. */
  async added(keys: PassageKey[]): Promise<void> {
    for (const key of new Map(keys.map((key) => [nameOf(key), key])).values()) {
      const known = this.#blocks.get(nameOf(key))
      await this.#keep(key, known ? known.then((block) => this.#read(key, block)) : this.#read(key))
    }
  }

  /** These are gone, so their blocks are read again. */
  removed(keys: PassageKey[]): void {
    for (const key of keys) this.#blocks.delete(nameOf(key))
  }

  /** The `count` that are likely to be nearest. At `deadline`, a `performance.now()`, it leaves out the older blocks. */
  async candidates(embedding: number[], shelves: Extent[], count: number, deadline: number): Promise<PassageKey[]> {
    const table = scoresOfBytes(embedding, this.#width)
    const best = new Best(count)
    for (const start of blockStarts(shelves)) {
      scan(await this.#block(start), table, this.#width, best)
      if (performance.now() > deadline) break
    }
    return best.take()
  }

  #block(key: PassageKey): Promise<Block> {
    return this.#blocks.get(nameOf(key)) ?? this.#keep(key, this.#read(key))
  }

  #keep(key: PassageKey, block: Promise<Block>): Promise<Block> {
    this.#blocks.set(nameOf(key), block)
    const [first] = this.#blocks.keys()
    if (first && this.#blocks.size > this.#mostBlocks) this.#blocks.delete(first)
    block.catch(() => this.removed([key]))
    return block
  }

  /** The block that a passage is in. Of a `known` one, only what follows it is asked for. */
  async #read({ shelf, number }: PassageKey, known?: Block): Promise<Block> {
    const start = number - (number % BLOCK)
    const [{ packed }] = await this.sql<[{ packed: Buffer | null }]>`
      select string_agg(int4send(number) || substr(varbit_send(signs), 5), '' order by number) as packed
      from memory_vectors where shelf = ${shelf} and number > ${known?.numbers.at(-1) ?? start - 1}
        and number < ${start + BLOCK} and model = ${this.model} and length(signs) = ${this.dimensions}`
    const size = 4 + Math.ceil(this.dimensions / 8)
    const numbers = [...(known?.numbers ?? [])]
    const words = new Int32Array((numbers.length + (packed?.length ?? 0) / size) * this.#width)
    words.set(known?.words ?? [])
    const bytes = Buffer.from(words.buffer)
    for (let at = 0; packed && at < packed.length; at += size) {
      packed.copy(bytes, 4 * this.#width * numbers.length, at + 4, at + size)
      numbers.push(packed.readInt32BE(at))
    }
    return { shelf, numbers, words }
  }
}

function nameOf({ shelf, number }: PassageKey): string {
  return `${shelf} ${Math.floor(number / BLOCK)}`
}

/** Every shelf's newest block comes before any shelf's second. */
function blockStarts(shelves: Extent[]): PassageKey[] {
  return shelves
    .flatMap(({ id, next_number }) => {
      const count = Math.ceil(next_number / BLOCK)
      return Array.from({ length: count }, (_, age) => ({ shelf: id, number: (count - 1 - age) * BLOCK, age }))
    })
    .sort((a, b) => a.age - b.age)
}

/** For each byte of a vector's signs and each of its 256 values: the sum of the query's dimensions whose bits are set. */
function scoresOfBytes(embedding: number[], width: number): Int32Array {
  const table = new Int32Array(4 * width * 256)
  for (let at = 0; at < table.length; at++) {
    const lowest = at & -at & 255
    if (lowest === 0) continue
    table[at] =
      (table[at - lowest] ?? 0) + Math.round(SCALE * (embedding[8 * (at >> 8) + Math.clz32(lowest) - 24] ?? 0))
  }
  return table
}

function scan({ shelf, numbers, words }: Block, table: Int32Array, width: number, best: Best): void {
  for (let index = 0, at = 0; index < numbers.length; index++) {
    let score = 0
    for (let row = 0; row < 1024 * width; row += 1024) {
      const word = words[at++] as number
      score =
        (score +
          (table[row | (word & 255)] as number) +
          (table[row | 256 | ((word >> 8) & 255)] as number) +
          (table[row | 512 | ((word >> 16) & 255)] as number) +
          (table[row | 768 | (word >>> 24)] as number)) |
        0
    }
    if (score > best.least) best.add({ shelf, number: numbers[index] as number, score })
  }
}

/** The highest `count` of all that it is given. */
class Best {
  least = Number.NEGATIVE_INFINITY
  #kept: (PassageKey & { score: number })[] = []

  constructor(private readonly count: number) {}

  add(scored: PassageKey & { score: number }): void {
    if (this.#kept.push(scored) >= 2 * this.count) this.least = this.take().at(-1)?.score ?? this.least
  }

  take(): (PassageKey & { score: number })[] {
    this.#kept = this.#kept.sort((a, b) => b.score - a.score).slice(0, this.count)
    return this.#kept
  }
}
