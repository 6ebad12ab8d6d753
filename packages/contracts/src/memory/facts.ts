import { z } from 'zod'
import { Id, PageQuery, QueryFlag, Timestamp } from '../route.ts'
import { localDay } from '../text/time-zone.ts'
import { Provenance } from './provenance.ts'
import { Instant } from './recall.ts'

const words = (most: number): z.ZodString =>
  z
    .string()
    .trim()
    .min(1)
    .max(most)
    .regex(/^[^\r\n]*$/, 'expected one line')

export const FactFields = z.object({
  subject: words(120),
  predicate: words(60),
  object: words(300),
  /** Now, if absent. */
  valid_from: Instant.optional(),
  /** Makes it temporary, and a temporary fact displaces no other. */
  valid_to: Instant.optional(),
  confidence: z.number().min(0).max(1).optional(),
})
export type FactFields = z.infer<typeof FactFields>

const Triple = z.object({
  id: Id,
  project_id: Id,
  subject: z.string(),
  predicate: z.string(),
  object: z.string(),
  valid_from: Timestamp,
  valid_to: Timestamp.nullable(),
  confidence: z.number(),
  source: Provenance,
})

/** What somebody said of a fact: that it holds from `valid_from`, or with `ends`, that it stopped then. */
export const Claim = Triple.extend({ ends: z.boolean() })
export type Claim = z.infer<typeof Claim>

/** What the claims add up to. Its id is its first claim's. */
export const Fact = Triple.extend({ temporary: z.boolean(), claim_ids: z.array(Id) })
export type Fact = z.infer<typeof Fact>

export const FactFilter = z.object({
  /** A subject or an object, in any letter case, or else a part of their names. Without it, every fact. */
  entity: z.string().max(300).optional(),
  /** Now, if absent. A date alone means the end of that day. */
  as_of: Instant.optional(),
  /** Facts of all times, in place of those of one. */
  timeline: QueryFlag.optional(),
  /** From 2, the facts of the entity's neighbours too. */
  depth: z.coerce.number<number>().int().min(1).max(4).default(1),
})
export type FactFilter = z.infer<typeof FactFilter>

export const FactQuery = z.object({ ...PageQuery.shape, ...FactFilter.shape, project_id: Id })
export type FactQuery = z.infer<typeof FactQuery>

export function factWords({ subject, predicate, object }: Pick<Fact, 'subject' | 'predicate' | 'object'>): string {
  return `${subject} ${predicate} ${object}`
}

export function spanWords({ valid_from, valid_to }: Pick<Fact, 'valid_from' | 'valid_to'>): string {
  return valid_to ? `${dayOf(valid_from)} to ${dayOf(valid_to)}` : `since ${dayOf(valid_from)}`
}

/** On this machine's clock. Midnight in UTC is how a date with no zone is stored, which is the same date everywhere. */
function dayOf(instant: string): string {
  return instant.endsWith('T00:00:00.000Z') ? instant.slice(0, 10) : localDay(new Date(instant))
}

/** One for all the ways to write an entity's name. */
export function entityKey(name: string): string {
  const plain = name.normalize('NFKC').toLowerCase().trim()
  const key = plain.replace(/^the\s+|[.!]+$/g, '').replace(/(?<=\p{L})[_-]+(?=\p{L})|\s+/gu, ' ')
  return key || plain
}
