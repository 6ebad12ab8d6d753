import type { Sql } from '@tenuto/db'
import type { TaskToStart } from '../store/chat-host.ts'
import { waitsForChildren } from '../store/waiting.ts'

export interface NextTask extends TaskToStart {
  /** `running` means abandoned: its chat is this host's, and nobody here runs it. */
  state: 'pending' | 'running'
  stop_requested: boolean
  waiting_reason: string | null
  /** Its chat has a worktree at the front. */
  has_worktree: boolean
  waits_for_children: boolean
}

/** The oldest open task of each chat that `worker` holds, or the front. Those of the kinds `last` come last. */
export function readNextTasks(sql: Sql, worker: string | null, last: string[]): Promise<NextTask[]> {
  return sql<NextTask[]>`
    select oldest.id, chat_id, kind, oldest.agent, oldest.model, state, stop_requested, waiting_reason, holder,
      worktree_path is not null as has_worktree, ${waitsForChildren(sql, sql`chats.id`)} as waits_for_children
    from (
      select distinct on (chat_id) id, chat_id, kind, agent, model, state, stop_requested, waiting_reason, created_at
      from tasks where state in ('pending', 'running') order by chat_id, position
    ) as oldest
    join chats on chats.id = chat_id
    where holder is not distinct from ${worker} and not reserved
    order by kind = any(${last}::text[]), oldest.created_at`
}
