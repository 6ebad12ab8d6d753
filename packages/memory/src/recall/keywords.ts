import type { RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { groupBy, type Statement } from '../rows.ts'
import { BLOCK, speakerTerm } from '../search/passages.ts'
import type { Query } from './query.ts'

const K1 = 1.2
const B = 0.4
/** A word that names a speaker says whose words are wanted, and little about which. */
const NAME_WEIGHT = 0.15
/** Among a handful of passages every word would look common, so rarity is judged as if there were this many more. */
const UNSEEN_PASSAGES = 20

/** A partition of the keyword index: the passages of one source in one project. */
export interface Shelf {
  id: number
  source: RecallSource
  project_id: string | null
  passages: number
  total_length: number
  next_number: number
}

/** A term's postings on a shelf, the newest block first. */
export interface Postings {
  shelf: number
  term: string
  /** For each block: its number and its size in bytes, four bytes each, then its postings. */
  blocks: Buffer
}

/** What the words of a query say about every passage of one shelf. Each array is indexed by a passage's number less `first`. */
export interface ShelfScores {
  shelf: Shelf
  first: number
  scores: Float32Array
  /** Bit N is set if it holds the query's term N. */
  matched: Uint32Array
  /** Whether it is from a speaker, and from a month, that the query names. */
  hints: Uint8Array
  /** The indexes that have a score. */
  found: number[]
}

export const BY_SPEAKER = 1
export const IN_MONTH = 2

export interface KeywordScores {
  shelves: Map<number, ShelfScores>
  /** For each of the query's terms; 0 for one that nothing holds. */
  weights: number[]
  /** The weight of a term that one passage holds. */
  rarest: number
  /** The query's terms that name a speaker. */
  speakers: string[]
}

/** A word of the index that stands in for the query's term number `index`. */
export interface Spelling {
  index: number
  term: string
  likeness: number
}

/** `shelves` is a condition on `memory_shelves`. Of each term only the newest `mostBlocks` are read. */
export async function readPostings(
  sql: Queryable,
  shelves: Statement,
  terms: string[],
  mostBlocks: number,
): Promise<{ shelves: Shelf[]; postings: Postings[] }> {
  const rows = await sql<(Shelf & { term: string | null; blocks: Buffer })[]>`
    select memory_shelves.*, term, blocks from memory_shelves left join lateral (
      select term, blocks from unnest(${terms}::text[]) as wanted (term), lateral (
        select string_agg(int4send(block) || int4send(length(postings)) || postings, '') as blocks from (
          select block, postings from memory_postings where shelf = memory_shelves.id and term = wanted.term
          order by block desc limit ${mostBlocks}
        ) as newest
      ) as joined where blocks is not null
    ) as found on true
    where ${shelves} and passages > 0`
  return {
    shelves: [...new Map(rows.map((row) => [row.id, row])).values()],
    postings: rows.flatMap(({ id, term, blocks }) => (term === null ? [] : { shelf: id, term, blocks })),
  }
}

export function lookupTerms(query: Query): string[] {
  return [...query.terms, ...query.terms.map(speakerTerm), ...query.months]
}

/** BM25 over all the postings that were read. */
export function scoreKeywords(
  query: Query,
  spellings: Spelling[],
  index: { shelves: Shelf[]; postings: Postings[] },
  mostBlocks: number,
): KeywordScores {
  const byTerm = groupBy(index.postings, (postings) => postings.term)
  const shelves = new Map(index.shelves.map((shelf) => [shelf.id, emptyScores(shelf, index.postings)]))
  const total = index.shelves.reduce((sum, shelf) => sum + shelf.passages, UNSEEN_PASSAGES)
  const rarity = (count: number): number => Math.log(1 + Math.max(total - count + 0.5, 0.5) / (count + 0.5))
  const listsOf = (term: string): [ShelfScores, Buffer][] =>
    (byTerm.get(term) ?? []).map(({ shelf, blocks }) => [shelves.get(shelf) as ShelfScores, blocks])
  const weights = query.terms.map(() => 0)

  for (const { index, term, likeness } of [
    ...query.terms.map((term, index) => ({ index, term, likeness: 1 })),
    ...spellings,
  ]) {
    const lists = listsOf(term)
    if (lists.length === 0) continue
    const count = lists.reduce((sum, [{ shelf }, blocks]) => sum + countPassages(shelf, blocks, mostBlocks), 0)
    const weight = rarity(count) * likeness ** 2 * (byTerm.has(speakerTerm(term)) ? NAME_WEIGHT : 1)
    weights[index] = Math.max(weights[index] ?? 0, weight)
    for (const [scores, blocks] of lists) addTerm(scores, blocks, weight, 1 << index)
  }
  for (const [scores, blocks] of query.terms.map(speakerTerm).flatMap(listsOf)) addHint(scores, blocks, BY_SPEAKER)
  for (const [scores, blocks] of query.months.flatMap(listsOf)) addHint(scores, blocks, IN_MONTH)
  return { shelves, weights, rarest: rarity(1), speakers: query.terms.filter((term) => byTerm.has(speakerTerm(term))) }
}

function emptyScores(shelf: Shelf, postings: Postings[]): ShelfScores {
  let first = shelf.next_number
  for (const list of postings) {
    if (list.shelf === shelf.id) first = Math.min(first, (blocksOf(list.blocks).at(-1)?.block ?? 0) * BLOCK)
  }
  const size = shelf.next_number - first
  return {
    shelf,
    first,
    scores: new Float32Array(size),
    matched: new Uint32Array(size),
    hints: new Uint8Array(size),
    found: [],
  }
}

function addTerm(
  { shelf, first, scores, matched, found }: ShelfScores,
  blocks: Buffer,
  weight: number,
  bit: number,
): void {
  const usualLength = Math.max(1, shelf.total_length / shelf.passages)
  eachPosting(blocks, (number, count, length) => {
    const at = number - first
    const bits = matched[at] ?? 0
    if (bits & bit) return
    if (bits === 0) found.push(at)
    matched[at] = bits | bit
    scores[at] = (scores[at] ?? 0) + (weight * count * (K1 + 1)) / (count + K1 * (1 - B + (B * length) / usualLength))
  })
}

function addHint({ first, hints }: ShelfScores, blocks: Buffer, hint: number): void {
  eachPosting(blocks, (number) => {
    hints[number - first] = (hints[number - first] ?? 0) | hint
  })
}

/** Where older blocks were left unread, the term is taken to be as common in them. */
function countPassages(shelf: Shelf, blocks: Buffer, mostBlocks: number): number {
  const read = blocksOf(blocks)
  const count = read.reduce((sum, { from, to }) => sum + (to - from) / 4, 0)
  if (read.length < mostBlocks) return count
  return (count * shelf.next_number) / (shelf.next_number - (read.at(-1)?.block ?? 0) * BLOCK)
}

function blocksOf(blocks: Buffer): { block: number; from: number; to: number }[] {
  const found = []
  for (let at = 0; at < blocks.length; at += 8 + blocks.readInt32BE(at + 4)) {
    found.push({ block: blocks.readInt32BE(at), from: at + 8, to: at + 8 + blocks.readInt32BE(at + 4) })
  }
  return found
}

function eachPosting(blocks: Buffer, visit: (number: number, count: number, length: number) => void): void {
  for (const { block, from, to } of blocksOf(blocks)) {
    for (let at = from; at < to; at += 4) {
      const posting = blocks.readInt32BE(at)
      visit(block * BLOCK + (posting >> 16), (posting >> 8) & 255, posting & 255)
    }
  }
}
