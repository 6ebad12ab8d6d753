import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { overlap } from '../text/terms.ts'
import type { Spelling } from './keywords.ts'

const SHORTEST = 4
const LEAST_LIKENESS = 0.4
const MOST_SPELLINGS = 3
const MOST_UNKNOWN = 6
const MOST_WORDS = 500
const COMPLETION_LIKENESS = 0.8

export interface UnknownTerm {
  index: number
  term: string
  /** It is still being typed. */
  unfinished: boolean
}

/** The index's words that share most trigrams with each term. A slip leaves a word's first or last trigram whole. */
export async function findSpellings(sql: Queryable, shelves: number[], terms: UnknownTerm[]): Promise<Spelling[]> {
  const unknown = terms
    .filter(({ term, unfinished }) => term.length >= (unfinished ? 2 : SHORTEST) && !/\d/.test(term))
    .slice(-MOST_UNKNOWN)
  const found = await Promise.all(
    unknown.map(async (wanted) => {
      const startingWith = (start: string): Statement => sql`
        (select term from memory_words where shelf = any(${shelves}::integer[])
          and term >= ${start} and term < ${`${start}\u{10ffff}`} limit ${MOST_WORDS})`
      const words = await sql<{ term: string }[]>`
        ${startingWith(wanted.term)} union ${startingWith([...wanted.term].slice(0, 3).join(''))} union
        (select term from memory_words where shelf = any(${shelves}::integer[])
          and right(term, 3) = right(${wanted.term}::text, 3) limit ${MOST_WORDS})`
      return words
        .map(({ term }) => ({ index: wanted.index, term, likeness: likeness(wanted, term) }))
        .filter(({ term, likeness }) => likeness >= LEAST_LIKENESS && term !== wanted.term)
        .sort((a, b) => b.likeness - a.likeness || a.term.length - b.term.length)
        .slice(0, MOST_SPELLINGS)
    }),
  )
  return found.flat()
}

function likeness({ term, unfinished }: UnknownTerm, word: string): number {
  if (unfinished && word.startsWith(term)) return COMPLETION_LIKENESS
  // Swapping two letters spoils four trigrams, which is most of a short word's.
  const swapped = word.length === term.length && [...word].sort().join('') === [...term].sort().join('')
  return Math.min(overlap(trigramsOf(term), trigramsOf(word)) + (swapped ? 0.2 : 0), 1)
}

function trigramsOf(word: string): Set<string> {
  const padded = `  ${word} `
  return new Set(Array.from({ length: padded.length - 2 }, (_, at) => padded.slice(at, at + 3)))
}
