import { clip } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { groupBy, type Statement } from '../rows.ts'
import { redactSecrets, redactTitle } from '../text/screen.ts'
import { termsOf } from '../text/terms.ts'
import type { Original } from './sources.ts'

/** Passages to a row of postings. `memory_unindex` in the schema holds the same figure. */
export const BLOCK = 1024
const PASSAGE_LENGTH = 1200
const BYTE = 255

export interface Passage {
  original: Original
  text: string
}

/** No word holds these marks, so who spoke and in which month can be looked up like words. */
export const speakerTerm = (term: string): string => `@${term}`
export const monthTerm = (at: Date): string => `#${at.getUTCFullYear()}-${at.getUTCMonth() + 1}`

/** Cuts at the last paragraph, line, sentence or word that fits. */
export function passagesOf(original: Original): Passage[] {
  const passages: Passage[] = []
  // A notice may quote a chat's title.
  let rest = (original.speaker === 'system' ? redactTitle : redactSecrets)(original.text).trim()
  while (rest) {
    const head = clip(rest, PASSAGE_LENGTH)
    const breaks = ['\n\n', '\n', '. ', '。', ' '].map((mark) => head.lastIndexOf(mark) + mark.length)
    const end = (head !== rest && breaks.find((at) => at > PASSAGE_LENGTH / 2)) || head.length
    passages.push({ original, text: rest.slice(0, end).trim() })
    rest = rest.slice(end).trimStart()
  }
  return passages
}

export function removePassages(sql: Queryable, sourceIds: string[]): Statement {
  return sql`delete from memory_passages where source_id = any(${sourceIds}::text[])`
}

/** One statement for each shelf. A chat's messages must come in their order. */
export function addPassages(sql: Queryable, passages: Passage[]): Statement[] {
  const shelves = groupBy(passages, ({ original }) => `${original.source} ${original.project_id}`)
  return [...shelves.values()].map((shelved) => addToShelf(sql, shelved))
}

function addToShelf(sql: Queryable, passages: Passage[]): Statement {
  const rows = passages.map(rowOf)
  const { source, project_id } = (passages[0] as Passage).original
  const length = rows.reduce((sum, row) => sum + row.length, 0)
  return sql`
    with shelf as (
      insert into memory_shelves as shelf (project_id, source, next_number, passages, total_length)
      values (${project_id}, ${source}, ${rows.length}, ${rows.length}, ${length})
      on conflict (project_id, source) do update set next_number = shelf.next_number + excluded.passages,
        passages = shelf.passages + excluded.passages, total_length = shelf.total_length + excluded.total_length
      returning id, source, next_number
    ), given as materialized (
      select shelf.id as shelf, source, next_number - ${rows.length}::integer + index as number, given.*
      from shelf, json_to_recordset(${JSON.stringify(rows)}::text::json) as given (index integer, source_id text,
        chat_id text, speaker text, topic text, length integer, created_at timestamptz, text text, terms text[], counts integer[])
    ), passages as (
      insert into memory_passages (shelf, number, source_id, chat_id, place, speaker, topic, length, created_at, text, terms)
      select shelf, number, source_id, chat_id,
        case when source = 'message' then row_number() over (partition by chat_id order by index)
          + (select coalesce(max(place), 0) from memory_passages where chat_id = given.chat_id) end,
        speaker, topic, length, created_at, text, terms
      from given
    ), postings as (
      insert into memory_postings as old (shelf, term, block, postings)
      select shelf, term, number / ${BLOCK}::integer,
        string_agg(int4send((number % ${BLOCK}::integer << 16) + (count << 8) + length), '')
      from given, unnest(terms, counts) as counted (term, count) group by 1, 2, 3
      on conflict (shelf, term, block) do update set postings = old.postings || excluded.postings
      returning shelf, term, xmax = 0 as is_new
    )
    insert into memory_words select shelf, term from postings
    where is_new and length(term) > 3 and term !~ '[0-9@#]' on conflict do nothing`
}

function rowOf({ original, text }: Passage, index: number): { length: number } & Record<string, unknown> {
  const { source, id, chat_id, title, speaker, topic, created_at } = original
  // A chat's title is only its first message again, but an entry's name is what it is about.
  const heading = source === 'message' ? '' : `${title}\n${topic ?? ''}`
  const words = termsOf(`${heading}\n${text}`)
  const named = speaker && !['user', 'assistant', 'system'].includes(speaker) ? termsOf(speaker) : []
  const counts = new Map<string, number>()
  for (const term of [...words, ...named.map(speakerTerm), monthTerm(created_at)]) {
    counts.set(term, Math.min((counts.get(term) ?? 0) + 1, BYTE))
  }
  const indexed = { length: Math.min(words.length, BYTE), terms: [...counts.keys()], counts: [...counts.values()] }
  return { index, source_id: id, chat_id, speaker, topic, created_at, text, ...indexed }
}

export interface PassageKey {
  shelf: number
  number: number
}

/** Where a passage stands. */
export interface Located extends PassageKey {
  chat_id: string | null
  place: number | null
}
