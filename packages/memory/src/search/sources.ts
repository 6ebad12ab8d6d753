import type { Recalled, RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { nameOfActor } from '../readers.ts'
import type { Statement } from '../rows.ts'
import { redactTitle } from '../text/screen.ts'
import { isMessageRetained, isRetained } from './cutoff.ts'

/** The schema's triggers notify this when a text joins the backlog. */
export const BACKLOG_CHANNEL = 'memory_backlog'

/** A text that can be recalled, as the index and its readers need it. */
export interface Original extends Omit<Recalled, 'created_at'> {
  topic: string | null
  created_at: Date
}

/**
 * For each source, a query for all that may be recalled from it, with the columns of `Original` and a `position` to
 * index it in. A new source needs a line here, and a trigger on its table that calls `memory_enqueue`.
 */
const SOURCES: Record<RecallSource, (sql: Queryable) => Statement> = {
  memory: (sql) => sql`
    select id, name as title, concat_ws(e'\n', nullif(description, ''), content) as text, null as ref, project_id,
      null as chat_id, coalesce(agent, provenance->>'agent') as speaker, topic, updated_at as created_at, 0 as position
    from memory_entries where status = 'active'`,
  message: (sql) => sql`
    select messages.id, chats.title, concat_ws(e'\n', nullif(text, ''), ${toolCalls(sql)}) as text, ref, project_id,
      messages.chat_id, ${speakerOfMessage(sql)} as speaker,
      null as topic, messages.created_at, messages.position
    from messages join chats on chats.id = chat_id left join tasks on tasks.id = task_id
    where settled_seq is not null and not chats.hidden and not ${isLeftOut(sql)} and ${isMessageRetained(sql)}`,
  summary: (sql) => sql`
    select id, title, text, null as ref, project_id, chat_id, null as speaker, null as topic, created_at, 0 as position
    from memory_summaries as summary where ${isRetained(sql, sql`summary.project_id`, sql`summary.created_at`)}`,
  report: (sql) => sql`
    select id, flow_name as title, report as text, null as ref, project_id, null as chat_id, agent as speaker,
      null as topic, coalesce(ended_at, created_at) as created_at, 0 as position
    from flow_runs where report is not null
      and ${isRetained(sql, sql`flow_runs.project_id`, sql`coalesce(ended_at, created_at)`)}`,
  journal: (sql) => pages(sql, 'journal'),
  wiki: (sql) => pages(sql, 'wiki'),
}

/** The sources that are not made from the others. A prompt and a list by time keep to them, so nothing is said twice. */
export const FIRST_HAND: RecallSource[] = ['memory', 'message', 'summary', 'report']

function pages(sql: Queryable, source: RecallSource): Statement {
  return sql`
    select id, title, text, null as ref, project_id, null as chat_id, null as speaker, null as topic,
      dated_at as created_at, 0 as position
    from memory_pages where source = ${source}`
}

/** In a query that reads `messages` and its `tasks`. */
export function speakerOfMessage(sql: Queryable): Statement {
  return sql`coalesce(speaker, case when role = 'assistant' then tasks.agent else ${nameOfActor(sql)} end, role)`
}

/** A condition on `messages` and its `tasks`: memory does not take it for something that the user said. */
export function isLeftOut(sql: Queryable): Statement {
  return sql`(role = 'user' and ((tasks.origin <> 'person') is true or ${becameEntry(sql)}))`
}

/** It asked to be remembered, and was. Its entry speaks for it, so forgetting that is enough. */
export function becameEntry(sql: Queryable): Statement {
  return sql`(left(ltrim(text, e' \\n\\t/'), 8) ilike 'remember' and exists (
    select from messages as reply
    where reply.task_id = messages.task_id and strpos(reply.parts::text, '"code":"remembered"') > 0))`
}

/** One line for each. A reply may hold escapes that PostgreSQL can store as JSON but not take apart. */
function toolCalls(sql: Queryable): Statement {
  return sql`(
    select string_agg(format('[%s] %s', part->>'kind', left(split_part(part->>'title', e'\n', 1), 200)), e'\n')
    from json_array_elements(
      regexp_replace(parts::text, ${'\\\\u(?:0000|d[89a-f][0-9a-f]{2})'}, ${'\\\\ufffd'}, 'gi')::json) as part
    where strpos(parts::text, '"tool"') > 0 and part->>'type' = 'tool')`
}

export function originals(sql: Queryable, source: RecallSource): Statement {
  return sql`(select ${source}::text as source, * from (${SOURCES[source](sql)}) as found) as originals`
}

/** In no order. An id that is gone, or that may not be recalled, is left out. */
export function readOriginals(sql: Queryable, source: RecallSource, ids: string[]): Promise<Original[]> {
  return sql<Original[]>`select * from ${originals(sql, source)} where id = any(${ids}::text[])`
}

export function toRecalled(original: Omit<Original, 'topic'>): Recalled {
  const { source, id, title, text, ref, project_id, chat_id, speaker, created_at } = original
  return {
    source,
    id,
    title: redactTitle(title),
    text,
    ref,
    project_id,
    chat_id,
    speaker,
    created_at: created_at.toISOString(),
  }
}
