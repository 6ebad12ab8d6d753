import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { BACKLOG_CHANNEL } from './sources.ts'

/**
 * A condition on `tasks` and its `chats`: a fork copied the task, and an older chat still has it. Memory knows such a turn
 * once, under the oldest chat. A copy keeps its original's place and times, which is how the two are matched.
 */
export function isCopy(sql: Queryable): Statement {
  return sql`(tasks.created_at < chats.created_at and exists (
    select from tasks as original join chats as older on older.id = original.chat_id
    where original.ended_at = tasks.ended_at and original.position = tasks.position
      and older.project_id = chats.project_id and not older.hidden and older.created_at < chats.created_at))`
}

/** Before a chat is deleted: its forks' copies of its turns are indexed in their place. */
export function queueCopies(sql: Queryable, chatId: string): Statement {
  return sql`with queued as (
      insert into memory_backlog (source, source_id, position)
      select 'message', messages.id, messages.position
      from tasks as original join tasks as copy using (ended_at, position) join messages on task_id = copy.id
      where original.chat_id = ${chatId} and copy.chat_id <> ${chatId}
        and not exists (select from memory_passages where source_id = messages.id)
      on conflict (source, source_id) do update set passages_done = 0, version = default returning 1
    )
    select pg_notify(${BACKLOG_CHANNEL}, '') where exists (select from queued)`
}
