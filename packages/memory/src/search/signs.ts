import type { Queryable } from '@tenuto/db'
import { BLOCK, type PassageKey } from './passages.ts'

const MOST_BYTES = 64 * 2 ** 20
/** Scores are whole numbers, and a byte's fit 16 bits, so that their table stays in the fastest cache. */
const SCALE = 2 ** 13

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
    const scorer = new Scorer(embedding, this.#width, Number.isFinite(deadline))
    const best = new Best(count)
    for (const start of blockStarts(shelves)) {
      scorer.scan(await this.#block(start), best)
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

/** A query of length 1, as it is compared with signs. */
class Scorer {
  /** For each byte of a vector and each of its 256 values: the query's dimensions, added where a bit is set, else subtracted. */
  readonly #table: Int16Array
  /** The words in a vector's first third, and their share of the query's weight. */
  readonly #head: number
  readonly #share: number
  readonly #margin: number

  constructor(
    embedding: number[],
    private readonly width: number,
    isHurried: boolean,
  ) {
    const table = new Int16Array(4 * width * 256)
    const scaled = embedding.map((value) => Math.round(SCALE * value))
    for (let byte = 0; byte < 4 * width; byte++) {
      const row = 256 * byte
      table[row] = -scaled.slice(8 * byte, 8 * byte + 8).reduce((sum, value) => sum + value, 0)
      for (let bits = 1; bits < 256; bits++) {
        const lowest = bits & -bits
        table[row + bits] = (table[row + bits - lowest] ?? 0) + 2 * (scaled[8 * byte + Math.clz32(lowest) - 24] ?? 0)
      }
    }
    this.#table = table
    this.#head = Math.ceil(width / 3)
    this.#share = Math.min(1, Math.hypot(...embedding.slice(0, 32 * this.#head)) ** 2)
    this.#margin = isHurried ? 2 * SCALE * Math.sqrt(this.#share * (1 - this.#share)) : Number.POSITIVE_INFINITY
  }

  /** In a hurry, a vector is dropped if its first third is two standard deviations short of what the best have. */
  scan({ shelf, numbers, words }: Block, best: Best): void {
    const [table, head, width] = [this.#table, this.#head, this.width]
    const hopeless = this.#share * best.least - this.#margin
    for (let index = 0; index < numbers.length; index++) {
      const first = sumOf(words, index * width, 0, head, table)
      if (first < hopeless) continue
      const score = first + sumOf(words, index * width, head, width, table)
      if (score > best.least) best.add({ shelf, number: numbers[index] as number, score })
    }
  }
}

/** The score of some words of the vector that begins at `start`. */
function sumOf(words: Int32Array, start: number, from: number, to: number, table: Int16Array): number {
  let sum = 0
  for (let at = from; at < to; at++) {
    const word = words[start + at] as number
    const row = at << 10
    const low = (table[row | (word & 255)] as number) + (table[row | 256 | ((word >> 8) & 255)] as number)
    const high = (table[row | 512 | ((word >> 16) & 255)] as number) + (table[row | 768 | (word >>> 24)] as number)
    sum = (sum + low + high) | 0
  }
  return sum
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
