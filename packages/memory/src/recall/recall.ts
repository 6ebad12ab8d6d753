import { type RecallFilter, type RecallHit, RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import type { Located } from '../search/passages.ts'
import { toRecalled } from '../search/sources.ts'
import type { Similar, VectorQuery } from '../search/vectors.ts'
import { ACKNOWLEDGEMENT } from '../text/english.ts'
import { overlap } from '../text/terms.ts'
import { locate, type PassageRow, rankByIndex, readPassages } from './candidates.ts'
import {
  type KeywordScores,
  lookupTerms,
  readPostings,
  type ShelfScores,
  type Spelling,
  scoreKeywords,
} from './keywords.ts'
import { inFirstPerson, Meaning } from './meaning.ts'
import { type Query, readQuery } from './query.ts'
import { evidenceOf, Ranking, scoreOf, weightOf } from './ranking.ts'
import { type OwnChat, seesPassage, seesShelf, type Viewer } from './visibility.ts'
import type { Work } from './work.ts'

/** How hard to look. A search reads the whole index; a prompt has a turn waiting, and wants only strong matches. */
const EFFORTS = {
  search: { blocks: 100_000, candidates: 250, furthest: 200_000, spare: 70 },
  prompt: { blocks: 12, candidates: 30, furthest: 120, spare: 0 },
}
/** A strong match holds this share of the message's weight, or as much as this many words that nothing else holds. */
const STRONG_SHARE = 0.45
const STRONG_WORDS = 1.6
/** A word that memory has never seen counts against a match, but less than one that it could have held. */
const UNKNOWN_WEIGHT = 0.5

export interface RecallRequest extends RecallFilter, OwnChat {
  query: string
  viewer: Viewer
  limit: number
  effort: keyof typeof EFFORTS
  now: Date
  typing?: boolean
  /** The passages nearest in meaning and the least cosine that counts. */
  nearest?: { find(sought: VectorQuery): Promise<Similar[]>; least: number }
}

export interface Hit extends RecallHit, Work {
  /** From 0 to 1, and comparable between queries, which scores are not. */
  relevance: number
}

const JUST_UNDER = 0.99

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

/** The best passage of each matching text, best first. */
export async function recall(sql: Queryable, request: RecallRequest): Promise<Hit[]> {
  const query = readQuery(request.query, request.now)
  if (query.terms.length + query.months.length === 0) return []
  const effort = EFFORTS[request.effort]
  const keywords = await matchKeywords(sql, request, query)
  const shelves = [...keywords.shelves.values()].map(({ shelf }) => shelf)
  const visible = seesPassage(sql, request.viewer, request)
  const finding = request.nearest?.find({ text: inFirstPerson(request.query, keywords.speakers), shelves, visible })
  const keep = (matched: number): boolean => request.effort === 'search' || isStrong(keywords, matched)
  const best = rankByIndex(keywords, keep, query.onlyTime && request.effort === 'search')
  const reach = { wanted: Math.max(effort.candidates, request.limit), enough: request.limit, furthest: effort.furthest }
  const [candidates, nearest] = await Promise.all([locate(sql, best, visible, reach), finding])
  const meaning = new Meaning(nearest ?? [], request.nearest?.least ?? 1)
  if (candidates.length + meaning.passages.length === 0) return []

  const ranking = new Ranking(query, keywords, candidates, meaning)
  const count = request.limit + Math.max(request.limit, effort.spare)
  const found = [...candidates, ...meaning.passages]
  const alone = found.filter((passage) => passage.place === null)
  const places = bestPlaces(ranking, found, request.effort === 'search' ? 2 : 1).slice(0, count)
  const rows = await readPassages(sql, alone, places, visible, {
    withWork: request.effort === 'prompt',
  })
  const toHit = (row: PassageRow): Hit => hitOf(row, keywords, ranking, meaning)
  const hits = onePerText(rows.map(toHit).filter(isWorthShowing))
  return (await underOriginals(sql, hits)).slice(0, request.limit)
}

async function matchKeywords(sql: Queryable, request: RecallRequest, query: Query): Promise<KeywordScores> {
  const { blocks } = EFFORTS[request.effort]
  const shelves = (): Statement =>
    sql`${seesShelf(sql, request.viewer)} and source = any(${request.sources ?? RecallSource.options}::text[])`
  const index = await readPostings(sql, shelves(), lookupTerms(query), blocks)
  if (request.effort === 'prompt') return scoreKeywords(query, [], index, blocks)
  const known = new Set(index.postings.map(({ term }) => term.replace(/^@/, '')))
  const unknown = query.terms
    .map((term, at) => ({ index: at, term, unfinished: request.typing === true && at === query.terms.length - 1 }))
    .filter(({ term, unfinished }) => unfinished || !known.has(term))
  const ids = index.shelves.map(({ id }) => id)
  const spellings = await findSpellings(sql, ids, unknown)
  if (spellings.length === 0) return scoreKeywords(query, [], index, blocks)
  const terms = new Set([...lookupTerms(query), ...spellings.map(({ term }) => term)])
  return scoreKeywords(query, spellings, await readPostings(sql, shelves(), [...terms], blocks), blocks)
}

function relevanceOf(keywords: KeywordScores, matched: number): number {
  const whole = keywords.weights.reduce((sum, weight) => sum + (weight || UNKNOWN_WEIGHT * keywords.rarest), 0)
  return whole > 0 ? weightOf(keywords, matched) / whole : 0
}

function isStrong(keywords: KeywordScores, matched: number): boolean {
  const weight = weightOf(keywords, matched) / keywords.rarest
  return weight >= STRONG_WORDS || (weight >= STRONG_SHARE && relevanceOf(keywords, matched) >= STRONG_SHARE)
}

/** The places of the matching messages and of those within `reach` of them, the most promising first. */
function bestPlaces(ranking: Ranking, candidates: Located[], reach: number): { chatId: string; place: number }[] {
  const places = new Map<string, { chatId: string; place: number; guess: number }>()
  for (const candidate of candidates) {
    const { chat_id: chatId, place: middle } = candidate
    if (chatId === null || middle === null) continue
    for (let place = Math.max(1, middle - 2 * (reach - 1)); place <= middle + reach; place++) {
      if (!places.has(`${chatId} ${place}`))
        places.set(`${chatId} ${place}`, { chatId, place, guess: ranking.guess(chatId, place, candidate) })
    }
  }
  return [...places.values()].sort((a, b) => b.guess - a.guess)
}

function hitOf(row: PassageRow, keywords: KeywordScores, ranking: Ranking, meaning: Meaning): Hit {
  const { source, project_id } = (keywords.shelves.get(row.shelf) as ShelfScores).shelf
  const explanation = ranking.explain(row)
  const relevance = Math.max(relevanceOf(keywords, evidenceOf(keywords, row).matched), meaning.of(row).similarity)
  const recalled = toRecalled({ ...row, source, id: row.source_id, project_id })
  return { ...recalled, score: scoreOf(explanation), relevance, explanation, ...(row.work && { work: row.work }) }
}

/** An "ok" is no result for standing next to one. */
function isWorthShowing({ score, explanation, text }: Hit): boolean {
  return score > 0 && (explanation.terms.length > 0 || !ACKNOWLEDGEMENT.test(text))
}

function onePerText(hits: Hit[]): Hit[] {
  const best = new Map<string, Hit>()
  for (const hit of hits.sort((a, b) => b.score - a.score || b.created_at.localeCompare(a.created_at))) {
    if (!best.has(hit.id)) best.set(hit.id, hit)
  }
  return [...best.values()]
}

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
