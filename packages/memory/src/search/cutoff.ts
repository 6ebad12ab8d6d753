import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'

/** A condition: a time in a project is not before its reset, or older than retention allows. */
export function isRetained(sql: Queryable, projectId: Statement, at: Statement): Statement {
  return sql`not exists (select from memory_cutoffs as cutoff
    where cutoff.project_id = ${projectId} and greatest(cutoff.reset_at, cutoff.retained_from) > ${at})`
}

/** The same for `messages` and its `chats`. An imported transcript counts from its import. */
export function isMessageRetained(sql: Queryable): Statement {
  return isRetained(sql, sql`chats.project_id`, sql`greatest(messages.created_at, chats.stored_at)`)
}
