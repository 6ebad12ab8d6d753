import type { ProviderState } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { type Hit, type RecallRequest, recall } from '../recall/recall.ts'

/**
 * Answers searches and the `relevant` layer. Messages, and entries with their history, are in Tenuto's database under
 * every provider, so a switch loses nothing.
 */
export interface MemoryProvider {
  /** Best first, and only what the request's viewer may see. */
  query(request: RecallRequest): Promise<Hit[]>
  /** Takes in the entries that have been written, changed or removed since it last did. It never rejects. */
  sync(): Promise<void>
  state(): Promise<ProviderState>
  close(): Promise<void>
}

/** Tenuto's own index, which each write keeps in step. `window` differs from it only in how a long chat is compacted. */
export function builtInProvider(sql: Queryable, name: 'builtin' | 'window'): MemoryProvider {
  return {
    query: (request) => recall(sql, request),
    sync: async () => {},
    state: async () => ({ name, error: null, fallbacks: 0, unsent: 0 }),
    close: async () => {},
  }
}
