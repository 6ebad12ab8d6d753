import {
  type Access,
  type Chat,
  type ChatOutcome,
  type ChatStatus,
  type ChecksStatus,
  type Permissions,
  type ReviewPolicy,
  TenutoError,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { found } from '../base/ids.ts'
import type { EventData } from './events.ts'

export interface ChatRow {
  id: string
  project_id: string
  title: string
  hidden: boolean
  owner_id: string | null
  review: ReviewPolicy | null
  review_seq: number
  fallback_agents: string[] | null
  resume_at_reset: boolean | null
  status: ChatStatus
  waits_until: Date | string | null
  outcome: ChatOutcome
  permissions: Permissions
  access: Access
  agent: string | null
  model: string | null
  last_seq: number
  holder: string | null
  fence: number
  base: string | null
  branch: string | null
  head: string | null
  folder: string | null
  auto_apply: boolean
  /** The channel's conversation whose memory it has. A hidden chat has that of the chat that it works for. */
  conversation_id: string | null
  /** A group reads it, so its agents must be told nothing personal. Hidden chats inherit this too. */
  in_group: boolean
  is_managed: boolean
  worktree_path: string | null
  changed_files: number
  checks: { status: 'running' | 'passed' | 'failed' | 'stopped'; checkpoint: string; is_current: boolean } | null
  fix_rounds: number
  created_at: Date
  updated_at: Date
  archived_at: Date | null
}

export async function loadChat(sql: Queryable, id: string): Promise<ChatRow> {
  return found(await sql<ChatRow[]>`select * from chats where id = ${id}`, 'chat', id)
}

function checksStatusOf({ checks, changed_files }: Pick<ChatRow, 'checks' | 'changed_files'>): ChecksStatus {
  if (!checks || (!checks.is_current && changed_files === 0)) return 'none'
  return checks.is_current && checks.status !== 'stopped' ? checks.status : 'stale'
}

export function toChat(row: ChatRow | EventData['chat.updated']): Chat {
  const { id, project_id, title, status, permissions, access, agent, model } = row
  return {
    id,
    project_id,
    title,
    status,
    permissions,
    access,
    agent,
    model,
    managed: row.is_managed ?? false,
    waits_until: row.waits_until ? new Date(row.waits_until).toISOString() : null,
    outcome: row.outcome,
    review: row.review,
    fallback_agents: row.fallback_agents ?? null,
    resume_at_reset: row.resume_at_reset ?? null,
    base: row.base,
    branch: row.branch,
    folder: row.folder ?? null,
    auto_apply: row.auto_apply ?? false,
    worktree_path: row.worktree_path,
    changed_files: row.changed_files,
    checks: checksStatusOf(row),
    fix_rounds: row.fix_rounds,
    hidden: row.hidden,
    last_seq: row.last_seq,
    created_at: new Date(row.created_at).toISOString(),
    updated_at: new Date(row.updated_at).toISOString(),
  }
}

export function chatArchived(): TenutoError {
  return new TenutoError('chat_archived', 'This chat is archived. Unarchive it to go on.')
}
