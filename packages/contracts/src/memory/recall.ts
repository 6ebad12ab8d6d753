import { z } from 'zod'
import { Id, Name, Timestamp } from '../route.ts'

export const RecallSource = z.enum(['memory', 'message', 'summary', 'report', 'journal', 'wiki'])
export type RecallSource = z.infer<typeof RecallSource>

export const Instant = z
  .union(
    [z.iso.datetime({ offset: true }), z.iso.date()],
    'expected a date such as 2026-03-01, or a time with its zone such as 2026-03-01T09:00:00Z',
  )
  .refine((text) => /^[12]/.test(text), 'expected a year from 1000 to 2999')

/** Of a date alone, the end of that day in UTC. */
export function lastInstantOf(instant: string): Date {
  return new Date(instant.includes('T') ? instant : `${instant}T23:59:59.999Z`)
}

export const RecallFilter = z.object({
  sources: z.array(RecallSource).min(1).optional(),
  /** Who said or wrote it: an agent, or an imported speaker. */
  agent: Name.optional(),
  topic: z.string().max(80).optional(),
  /** A person or a thing that the text names, or that said it. */
  entity: z.string().trim().min(1).max(200).optional(),
  since: Instant.optional(),
  /** A date alone includes that whole day, in UTC. */
  until: Instant.optional(),
})
export type RecallFilter = z.infer<typeof RecallFilter>

export const SearchMatch = z.enum(['words', 'regex'])

export const MemorySearch = RecallFilter.extend({
  query: z.string().max(20_000),
  /** With `regex`, the query is a regular expression, and tools' arguments are searched too. */
  match: SearchMatch.optional(),
  /** Without it only what holds for every project is searched, unless `all_projects` is set. */
  project_id: Id.optional(),
  all_projects: z.boolean().optional(),
  limit: z.number().int().min(1).max(500).default(10),
  /** Search as you type: the last word may be unfinished, and no signal is recorded. */
  typing: z.boolean().optional(),
})
export type MemorySearch = z.infer<typeof MemorySearch>

export const Recalled = z.object({
  source: RecallSource,
  /** Of the entry, message, summary, run or page. */
  id: Id,
  /** An entry's name, a chat's title or a flow's name. */
  title: z.string(),
  text: z.string(),
  /** An imported message's own reference. */
  ref: z.string().nullable(),
  project_id: Id.nullable(),
  chat_id: Id.nullable(),
  speaker: z.string().nullable(),
  created_at: Timestamp,
})
export type Recalled = z.infer<typeof Recalled>

/** The score is the sum of `parts` times every one of `factors`. */
export const Explanation = z.object({
  terms: z.array(z.string()),
  parts: z.record(z.string(), z.number()),
  factors: z.record(z.string(), z.number()),
})
export type Explanation = z.infer<typeof Explanation>

export const RecallHit = Recalled.extend({
  score: z.number(),
  explanation: Explanation,
  /** Only the MCP provider's server holds it, so it cannot be edited or expanded here. */
  external: z.boolean().optional(),
})
export type RecallHit = z.infer<typeof RecallHit>

/** `[1]` in the text cites the first of the sources. */
export const MemoryAnswer = z.object({ text: z.string(), sources: z.array(RecallHit) })
export type MemoryAnswer = z.infer<typeof MemoryAnswer>

export const TraceItem = z.object({
  source: z.string(),
  id: z.string(),
  tokens: z.number(),
  score: z.number().optional(),
  why: z.string(),
})
export type TraceItem = z.infer<typeof TraceItem>

export const LayerTrace = z.object({
  name: z.string(),
  status: z.enum(['sent', 'empty', 'frozen', 'timed_out', 'failed']),
  duration_ms: z.number(),
  /** Items that did not fit the budget. */
  left_out: z.number(),
  items: z.array(TraceItem),
})
export type LayerTrace = z.infer<typeof LayerTrace>

/** A trace stores no text, so each item is shown as it is now. */
const TracedItem = TraceItem.extend({
  /** For an item that search could find, until it is forgotten. */
  recalled: Recalled.nullable(),
  /** One line that says which it is, whatever its source. */
  label: z.string(),
})

export const MemoryTrace = z.object({
  task_id: Id,
  chat_id: Id,
  query: z.string(),
  tokens: z.number(),
  layers: z.array(LayerTrace.extend({ items: z.array(TracedItem) })),
  created_at: Timestamp,
})
export type MemoryTrace = z.infer<typeof MemoryTrace>

/** Databases and scripts write a space for the T, and an offset with no colon or no minutes. */
const ExportedInstant = z
  .string()
  .max(50)
  .overwrite((text) =>
    text
      .replace(/^([\d-]{10}) (?=\d)/, '$1T')
      .replace(/(?<=T[\d:.]{5,18}) ?([+-]\d\d)(\d\d)?$/, (_, hours, minutes = '00') => `${hours}:${minutes}`),
  )
  .pipe(Instant)

export const ChatImport = z.object({
  project_id: Id,
  title: z.string().trim().min(1).max(200),
  messages: z
    .array(
      z.object({
        role: z.enum(['user', 'assistant', 'system']),
        speaker: z.string().trim().min(1).max(200).optional(),
        text: z.string(),
        created_at: ExportedInstant,
        ref: z.string().max(500).optional(),
      }),
    )
    .min(1)
    .max(20_000),
})
export type ChatImport = z.infer<typeof ChatImport>

/** Says in one line how a score came about. */
export function explainScore({ terms, parts, factors }: Explanation): string {
  const sum = Object.entries(parts).map(([name, value]) => `${name} ${value.toFixed(2)}`)
  const product = Object.entries(factors).map(([name, value]) => ` × ${name} ${value.toFixed(2)}`)
  return `${terms.length > 0 ? `matched ${terms.join(', ')}: ` : ''}(${sum.join(' + ')})${product.join('')}`
}
