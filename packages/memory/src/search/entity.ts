import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { termsOf } from '../text/terms.ts'

/** A text is about an entity if it holds every word of the name, or if the entity said it. */
export function namesEntity(text: string, speaker: string | null, entity: string): boolean {
  if (speaker?.toLowerCase() === entity.toLowerCase()) return true
  const held = new Set(termsOf(text, { keepStopWords: true }))
  const wanted = termsOf(entity, { keepStopWords: true })
  return wanted.length > 0 ? wanted.every((term) => held.has(term)) : text.includes(entity)
}

/** The same, as a condition on `memory_passages as passage`. The index lacks common words, so a name such as "Will" is read from the text. */
export function passageNamesEntity(sql: Queryable, entity: string): Statement {
  const terms = termsOf(entity)
  const literal = entity.replace(/[!-/:-@[-`{-~]/g, '\\$&')
  const names =
    terms.length > 0 ? sql`passage.terms @> ${terms}::text[]` : sql`passage.text ~* ${`(^|\\W)${literal}(\\W|$)`}`
  return sql`(${names} or lower(passage.speaker) = lower(${entity}))`
}
