import type { Sql } from '@tenuto/db'
import type { Statement } from '../base/ensure.ts'

/** Whether a chat's running task has sub-agents at work. It then holds no slot, or they could wait for it for ever. */
export function waitsForChildren(sql: Sql, chatId: Statement): Statement {
  return sql`exists (select from tasks as parent join tasks as child on child.parent_id = parent.id
    where parent.chat_id = ${chatId} and parent.state = 'running' and child.state in ('pending', 'running'))`
}
