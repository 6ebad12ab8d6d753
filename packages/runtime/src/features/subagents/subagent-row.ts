import type { Page, PageQuery, Subagent } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { slicePage } from '../../base/pages.ts'
import { loadChat } from '../../store/chat-row.ts'

export interface SubagentRow extends Omit<Subagent, 'created_at'> {
  project_id: string
  /** The user's chat, which `turn_id` is in. */
  owner_id: string
  parent_open: boolean
  mirrored_seq: number
  timeout_seconds: number | null
  created_at: Date
  started_at: Date | null
}

/** The latest turn's first, and each child after its parent. */
export function selectSubagents(sql: Sql, which: Statement): Promise<SubagentRow[]> {
  return sql<SubagentRow[]>`
    select task_id, child.chat_id, child.parent_id, turn_id, cardinality(lineage) as depth, title, child.agent,
      child.access, child.state, status = 'needs_you' as needs_you, timed_out, child.usage, child.created_at,
      jsonb_array_length(child.changed_paths) as changed_files, project_id, owner_id, mirrored_seq,
      timeout_seconds, child.started_at, parent.state = 'running' as parent_open
    from subagents join tasks as child on child.id = task_id join chats on chats.id = child.chat_id
      join tasks as parent on parent.id = child.parent_id join tasks as turn on turn.id = turn_id
    where ${which} order by turn.position desc, lineage`
}

export async function listSubagents(sql: Sql, chatId: string, query: PageQuery): Promise<Page<Subagent>> {
  const { items, next_cursor } = slicePage(
    await selectSubagents(sql, sql`owner_id = ${(await loadChat(sql, chatId)).id}`),
    query,
  )
  return { items: items.map(toSubagent), next_cursor }
}

function toSubagent(row: SubagentRow): Subagent {
  const { task_id, chat_id, parent_id, turn_id, depth, title, agent, access, state, needs_you, timed_out } = row
  const { changed_files, usage } = row
  const created_at = row.created_at.toISOString()
  return {
    task_id,
    chat_id,
    parent_id,
    turn_id,
    depth,
    title,
    agent,
    access,
    state,
    needs_you,
    timed_out,
    changed_files,
    usage,
    created_at,
  }
}
