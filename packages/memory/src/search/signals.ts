import { clip, DAY_MS, excerpt, type LayerTrace, type RecallHit } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { newId, type Statement } from '../rows.ts'
import { redactSecrets } from '../text/screen.ts'

const QUERY_LENGTH = 300
const MOST_SIGNALS = 10
const KEPT_MS = 90 * DAY_MS
const TRIMMED_AT_ONCE = 2000

export type Signal = Pick<RecallHit, 'source' | 'id' | 'chat_id'> & { relevance: number }

export interface RecallRecord {
  kind: 'turn' | 'tool' | 'search'
  projectId: string | null
  chatId: string | null
  taskId: string | null
  query: string
  signals: Signal[]
  layers?: LayerTrace[]
  at: Date
}

/**
 * Records a recall and what it found. Each entry that reached an agent is counted, and one that matched counts as used.
 * This joins a turn's last commit, so it skips what has been deleted meanwhile rather than fail.
 */
export function recordRecall(sql: Queryable, record: RecallRecord): Statement[] {
  const { kind, projectId, chatId, taskId, layers, at } = record
  const id = newId()
  const query = excerpt(redactSecrets(clip(record.query, 10 * QUERY_LENGTH)), QUERY_LENGTH)
  const recall = sql`
    insert into memory_recalls (id, project_id, chat_id, task_id, kind, query, layers, created_at)
    values (${id}, ${projectId}, ${chatId}, ${taskId}, ${kind}, ${query}, ${layers ? JSON.stringify(layers) : null}::text::json,
      ${at}::timestamptz)`
  const signals = record.signals
    .slice(0, MOST_SIGNALS)
    .map(({ source, id, chat_id, relevance }) => ({ source, id, chat_id, relevance }))
  const used = signals.filter(({ source }) => source === 'memory' && kind !== 'search').map((signal) => signal.id)
  const sent = layers?.flatMap(({ items }) => items.flatMap(({ source, id }) => (source === 'memory' ? id : []))) ?? []
  const counted = [...used, ...sent]
  const count = (): Statement => sql`
    update memory_entries set access_count = access_count + 1,
      last_used_at = case when id = any(${used}::text[]) then ${at}::timestamptz else last_used_at end
    where id in (select id from memory_entries where id = any(${counted}::text[]) for update skip locked)`
  const first = counted.length > 0 ? [recall, count()] : [recall]
  if (signals.length === 0) return first
  return [
    ...first,
    sql`insert into memory_signals (recall_id, source, source_id, chat_id, relevance)
      select ${id}, source, id, chat_id, relevance
      from json_to_recordset(${JSON.stringify(signals)}::text::json) as given (source text, id text, chat_id text, relevance float8)
      where exists (select from memory_passages where source_id = given.id)
        and (chat_id is null or exists (select from chats where id = given.chat_id for key share skip locked))
      on conflict do nothing`,
  ]
}

/** A search that found what is now forgotten has its words, and would reach a dream as one that found nothing. */
export function dropSignals(sql: Queryable, origin: string): Statement {
  return sql`with dropped as (delete from memory_signals where ${origin} in (source_id, chat_id) returning recall_id)
    delete from memory_recalls where kind <> 'turn' and id in (select recall_id from dropped)`
}

/** Before a chat is deleted. A search of the user's that came before the index had the chat may have its words too. */
export function dropMisses(sql: Queryable, chatId: string): Statement {
  return sql`delete from memory_recalls as recall using chats
    where chats.id = ${chatId} and kind = 'search' and coalesce(recall.project_id = chats.project_id, true)
      and recall.created_at >= chats.created_at and not exists (select from memory_signals where recall_id = recall.id)
      and exists (select from messages where chat_id = chats.id and strpos(lower(text), lower(query)) > 0)`
}

export async function trimRecalls(sql: Queryable, now: Date): Promise<void> {
  const before = new Date(now.getTime() - KEPT_MS)
  await sql`delete from memory_recalls where id in (
    select id from memory_recalls where created_at < ${before}::timestamptz limit ${TRIMMED_AT_ONCE})`
}
