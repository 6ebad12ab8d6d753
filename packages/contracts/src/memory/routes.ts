import { z } from 'zod'
import { MemoryProviderName } from '../config.ts'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import {
  DecisionQuery,
  MemoryDecision,
  MemoryEntry,
  MemoryFields,
  MemoryFile,
  MemoryImport,
  MemoryPlace,
  MemoryQuery,
  MemoryStatus,
  MemoryWritten,
  NewMemory,
} from './entries.ts'
import { ChatImport, MemoryAnswer, MemorySearch, MemoryTrace, Recalled, RecallHit, RecallSource } from './recall.ts'

export const ExtractionFailure = z.object({
  chat_id: Id,
  title: z.string(),
  error: z.string(),
  failed_at: Timestamp,
})
export type ExtractionFailure = z.infer<typeof ExtractionFailure>

export const ProviderState = z.object({
  name: MemoryProviderName,
  /** Why its latest query or upsert failed. */
  error: z.string().nullable(),
  /** The queries that Tenuto's own index has answered in its place, since it became active. */
  fallbacks: z.number(),
  /** The changes to entries that it has yet to take. */
  unsent: z.number(),
})
export type ProviderState = z.infer<typeof ProviderState>

export function providerWords({ name, error, fallbacks, unsent }: ProviderState): string {
  if (name !== 'mcp') return name === 'window' ? 'window: long chats slide, and are not summarised' : name
  const counts = [fallbacks > 0 && `fallbacks: ${fallbacks}`, unsent > 0 && `changes to send: ${unsent}`]
  return [name, error ? 'failing' : 'working', ...counts, error].filter(Boolean).join(' · ')
}

export const MemoryRemoved = z.object({
  entries: z.number(),
  facts: z.number(),
  pages: z.number(),
  memo_lines: z.number(),
})
export type MemoryRemoved = z.infer<typeof MemoryRemoved>

export const MemoryHealth = z.object({
  provider: ProviderState,
  retention_days: z.number().nullable(),
  entries: z.record(MemoryStatus, z.number()),
  /** Passages in the index; a long text has several. */
  indexed: z.record(RecallSource, z.number()),
  /** Texts that wait to be indexed, in all projects. */
  backlog: z.number(),
  /** Those, and the passages that have no vector yet. */
  vectors_pending: z.number(),
  embeddings: z.object({ model: z.string(), vectors: z.number(), error: z.string().nullable() }).nullable(),
  /** `using` is the model or agent; null while extraction is off. */
  extraction: z.object({ using: z.string().nullable(), failures: z.array(ExtractionFailure) }),
})
export type MemoryHealth = z.infer<typeof MemoryHealth>

const InProject = z.object({ project_id: Id.optional() })

export const memoryRoutes = defineRoutes({
  writeMemory: {
    method: 'POST',
    path: '/api/memory',
    needs: 'write project',
    summary: 'Remember something; any outcome but `add` answers 200',
    status: 201,
    input: NewMemory,
    output: MemoryWritten,
  },
  listMemory: {
    method: 'GET',
    path: '/api/memory',
    needs: 'read project',
    summary: 'List entries, the latest change first',
    input: MemoryQuery,
    output: pageOf(MemoryEntry),
  },
  getMemory: {
    method: 'GET',
    path: '/api/memory/:id',
    needs: 'read memory',
    summary: 'Read an entry',
    output: MemoryEntry,
  },
  editMemory: {
    method: 'PATCH',
    path: '/api/memory/:id',
    needs: 'write memory',
    summary: 'Edit an entry',
    /** With `updated_at`, an entry that has changed since then is refused with `conflict`. */
    input: MemoryFields.partial().extend({ updated_at: Timestamp.max(40).optional() }),
    output: MemoryWritten,
  },
  promoteMemory: {
    method: 'POST',
    path: '/api/memory/:id/promote',
    needs: 'write memory',
    summary: 'Move an entry to another scope',
    input: MemoryPlace,
    output: MemoryWritten,
  },
  approveMemory: {
    method: 'POST',
    path: '/api/memory/:id/approve',
    needs: 'write memory',
    summary: 'Make a pending, archived or superseded entry active',
    output: MemoryWritten,
  },
  forgetMemory: {
    method: 'DELETE',
    path: '/api/memory/:id',
    needs: 'write memory',
    summary: 'Forget an entry and its history for good',
    output: Done,
  },
  searchMemory: {
    method: 'POST',
    path: '/api/memory/search',
    needs: 'read project',
    summary: 'Search entries, chats, summaries, reports, the journal and the wiki, best first',
    input: MemorySearch,
    /** `incomplete`: an exact search ran out of time before it had read everything. */
    output: pageOf(RecallHit).extend({ incomplete: z.boolean().optional() }),
  },
  answerFromMemory: {
    method: 'POST',
    path: '/api/memory/answer',
    needs: 'write project',
    summary: "Search, and have memory's model answer from the hits, with its sources",
    input: MemorySearch.omit({ typing: true }).extend({
      limit: z.number().int().min(1).max(50).default(12),
      /** By default, the query. */
      question: z.string().trim().min(1).max(2000).optional(),
    }),
    output: MemoryAnswer,
  },
  expandMemory: {
    method: 'GET',
    path: '/api/memory/:id/sources',
    needs: 'read memory',
    summary: 'Read what a summary, a page, a flag or an entry came from, or the messages around a message',
    output: pageOf(Recalled),
  },
  listMemoryDecisions: {
    method: 'GET',
    path: '/api/memory/decisions',
    needs: 'read project',
    summary: 'List the decisions to add, change or refuse something in memory, the latest first',
    input: DecisionQuery,
    output: pageOf(MemoryDecision),
  },
  revertMemoryDecision: {
    method: 'POST',
    path: '/api/memory/decisions/:id/revert',
    needs: 'write memory',
    summary: 'Restore what a decision replaced; the answer is the decision that did so',
    output: MemoryDecision,
  },
  listMemoryTraces: {
    method: 'GET',
    path: '/api/memory/traces',
    needs: 'read project',
    summary: 'Show what turns were given from memory, and why, the latest first',
    input: PageQuery.extend({ project_id: Id.optional(), chat_id: Id.optional(), task_id: Id.optional() }),
    output: pageOf(MemoryTrace),
  },
  getMemoryHealth: {
    method: 'GET',
    path: '/api/memory/health',
    needs: 'read project',
    summary: 'Count entries and the index, and list failed extractions',
    input: InProject,
    output: MemoryHealth,
  },
  reindexMemory: {
    method: 'POST',
    path: '/api/memory/reindex',
    needs: 'admin',
    summary: 'Build the index again in the background',
    status: 202,
    input: InProject,
    output: z.object({ queued: z.number() }),
  },
  resetMemory: {
    method: 'POST',
    path: '/api/memory/reset',
    needs: 'admin',
    summary: "Back up the home, then empty one project's memory, or with `all_projects` all of it",
    input: InProject.extend({ all_projects: z.literal(true).optional() }),
    output: z.object({ backup: z.string(), removed: MemoryRemoved }),
  },
  replayExtractions: {
    method: 'POST',
    path: '/api/memory/extractions/replay',
    needs: 'write project',
    summary: 'Try failed extractions again',
    status: 202,
    input: InProject.extend({ chat_id: Id.optional() }),
    output: z.object({ queued: z.number() }),
  },
  exportMemory: {
    method: 'GET',
    path: '/api/memory/export',
    needs: 'read project',
    summary: "Read the global entries, and all of a project's memory, as Markdown files",
    input: InProject,
    output: z.object({ files: z.array(MemoryFile) }),
  },
  importMemory: {
    method: 'POST',
    path: '/api/memory/import',
    needs: 'write project',
    summary: 'Remember Markdown files; one that cannot be read is reported, and the rest are kept',
    input: InProject.extend({ files: z.array(MemoryFile).max(5000), batch_id: Id.optional() }),
    output: MemoryImport,
  },
  importChat: {
    method: 'POST',
    path: '/api/chats/import',
    needs: 'write project',
    summary: 'Store a transcript as a chat; it is searchable when this answers',
    status: 201,
    input: ChatImport,
    output: z.object({ id: Id }),
  },
})
