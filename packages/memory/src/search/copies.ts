import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'
import { BACKLOG_CHANNEL } from './sources.ts'

const MOST_KNOWN = 5000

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

/** Which chats began with another's history. That never changes, so a warm turn does not ask again. */
export class Forks {
  readonly #known = new Map<string, boolean>()

  constructor(private readonly sql: Queryable) {}

  async has(chatId: string): Promise<boolean> {
    const known = this.#known.get(chatId)
    if (known !== undefined) return known
    const rows = await this.sql`select from chats where id = ${chatId}
      and created_at > (select created_at from messages where chat_id = ${chatId} order by position limit 1)`
    if (this.#known.size >= MOST_KNOWN) this.#known.clear()
    this.#known.set(chatId, rows.length > 0)
    return rows.length > 0
  }
}
