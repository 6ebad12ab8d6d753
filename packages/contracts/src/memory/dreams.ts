import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { MemoryOutcome, MemoryWritten } from './entries.ts'
import { Fact, FactFields, FactQuery } from './facts.ts'
import { MemoryPage, MemoryPageQuery, NoteText } from './pages.ts'
import { Instant } from './recall.ts'

/** In the order in which they are asked. */
const GateName = z.enum(['disabled', 'time', 'sessions', 'lock', 'signal'])

export const Gate = z.object({ name: GateName, open: z.boolean(), detail: z.string() })
export type Gate = z.infer<typeof Gate>

export const Dream = z.object({
  id: Id,
  project_id: Id,
  status: z.enum(['running', 'completed', 'failed']),
  dry_run: z.boolean(),
  /** The run's own account, for people alone. */
  diary: z.string(),
  /** What it did, or in a dry run would have done. Its decisions have its id as their `batch_id`. */
  changes: z.array(
    z.object({ outcome: z.enum([...MemoryOutcome.options, 'flag']), name: z.string(), text: z.string() }),
  ),
  error: z.string().nullable(),
  started_at: Timestamp,
  ended_at: Timestamp.nullable(),
  reverted_at: Timestamp.nullable(),
})
export type Dream = z.infer<typeof Dream>

export function dreamWords({ status, dry_run, reverted_at }: Dream): string {
  if (reverted_at) return 'reverted'
  if (!dry_run) return status
  return status === 'completed' ? 'dry run' : `dry run, ${status}`
}

/** Something that only the user can settle. */
export const MemoryFlag = z.object({
  id: Id,
  kind: z.enum(['contradiction', 'quarantine']),
  text: z.string(),
  source_ids: z.array(Id),
  created_at: Timestamp,
})
export type MemoryFlag = z.infer<typeof MemoryFlag>

export const DreamState = z.object({
  gates: z.array(Gate),
  /** Dreams have dealt with the journal up to here. It never passes a quarantined source. */
  watermark: Timestamp.nullable(),
  flags: z.array(MemoryFlag),
})
export type DreamState = z.infer<typeof DreamState>

export const DreamRequest = z.object({
  project_id: Id,
  /** Skips the gates of time, sessions and signal. */
  force: z.boolean().optional(),
  dry_run: z.boolean().optional(),
})
export type DreamRequest = z.infer<typeof DreamRequest>

export const DreamTriggered = z.object({
  triggered: z.boolean(),
  gate: GateName.nullable(),
  detail: z.string().nullable(),
  dream_id: Id.nullable(),
})
export type DreamTriggered = z.infer<typeof DreamTriggered>

export const dreamRoutes = defineRoutes({
  addFact: {
    method: 'POST',
    path: '/api/memory/facts',
    needs: 'write project',
    summary: 'State a fact',
    status: 201,
    input: FactFields.extend({ project_id: Id }),
    output: MemoryWritten,
  },
  listFacts: {
    method: 'GET',
    path: '/api/memory/facts',
    needs: 'read project',
    summary: 'List facts by entity, as of a date, as a timeline, or with neighbours; oldest first',
    input: FactQuery,
    output: pageOf(Fact),
  },
  endFact: {
    method: 'POST',
    path: '/api/memory/facts/:id/end',
    needs: 'write memory',
    summary: 'Say that a fact stopped being true; it stays in the past',
    input: z.object({ at: Instant.optional() }),
    output: MemoryWritten,
  },
  replaceFact: {
    method: 'POST',
    path: '/api/memory/facts/:id/replace',
    needs: 'write memory',
    summary: 'End a fact and state its next value, in one decision',
    input: FactFields.pick({ object: true }),
    output: MemoryWritten,
  },
  forgetFact: {
    method: 'DELETE',
    path: '/api/memory/facts/:id',
    needs: 'write memory',
    summary: 'Forget a fact for good',
    output: Done,
  },
  listMemoryPages: {
    method: 'GET',
    path: '/api/memory/pages',
    needs: 'read project',
    summary: 'List the journal, the latest first, or the wiki by title',
    input: MemoryPageQuery,
    output: pageOf(MemoryPage),
  },
  forgetMemoryPage: {
    method: 'DELETE',
    path: '/api/memory/pages/:id',
    needs: 'write memory',
    summary: 'Forget a wiki page or a diary note for good',
    output: Done,
  },
  writeDiary: {
    method: 'POST',
    path: '/api/memory/diary',
    needs: 'write project',
    summary: "Add a note to a project's journal",
    status: 201,
    input: z.object({ project_id: Id, text: NoteText }),
    output: MemoryWritten,
  },
  triggerDream: {
    method: 'POST',
    path: '/api/memory/dreams/trigger',
    needs: 'write project',
    summary: 'Start a dream, or name the condition for one that is not met',
    input: DreamRequest,
    output: DreamTriggered,
  },
  listDreams: {
    method: 'GET',
    path: '/api/memory/dreams',
    needs: 'read project',
    summary: 'List dreams, the latest first',
    input: PageQuery.extend({ project_id: Id.optional() }),
    output: pageOf(Dream),
  },
  getDreamState: {
    method: 'GET',
    path: '/api/memory/dreams/state',
    needs: 'read project',
    summary: "Read a project's conditions for a dream, how far dreams have read, and what they have flagged",
    input: z.object({ project_id: Id }),
    output: DreamState,
  },
  revertDream: {
    method: 'POST',
    path: '/api/memory/dreams/:id/revert',
    needs: 'write memory',
    summary: 'Revert every decision of a dream',
    output: Dream,
  },
  clearMemoryFlag: {
    method: 'DELETE',
    path: '/api/memory/flags/:id',
    needs: 'write memory',
    summary: 'Dismiss a contradiction, or let dreams read again the sources that led to a secret',
    output: Done,
  },
})
