import type { Question, Selection } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../../base/ensure.ts'
import { storable } from '../../../base/storable.ts'

export interface Choice {
  label: string
  description?: string
}

/** What a message waits to be told. `subject` names what it is about, by which it is closed. */
export type Ask = { subject: string; choices: Choice[] } & (
  | { type: 'request'; optionIds: string[] }
  | { type: 'question'; questions: Question[]; answers: string[][]; optionId: string; refusalId: string | null }
  | { type: 'step'; runId: string; stepId: string; round?: number }
  | { type: 'apply'; selection: Selection; confirmBranch: boolean }
  | { type: 'input'; text: string }
)

/** Something for a conversation to show. Once it is neither streaming nor asking, it is final. */
export interface Item {
  /** An item with a key that the conversation has had replaces that one, or is dropped if that is final. */
  key: string
  text: string
  isStreaming?: boolean
  ask?: Ask
  /** With it, `text` is the file's name. */
  file?: { data: Uint8Array; mediaType: string }
}

/** Where items go, and whose words they hold: they go with that chat, and are not sent without a reader of that project. */
export interface Target {
  conversationId: string
  projectId?: string | null
  chatId?: string | null
}

export interface OutboxRow {
  id: number
  conversation_id: string
  key: string
  project_id: string | null
  chat_id: string | null
  text: string
  is_streaming: boolean
  ask: Ask | null
  file: Uint8Array | null
  media_type: string | null
  version: number
  sent_version: number
  sent: { id: string | null; digest: string }[]
}

/** The start of the keys of an agent's own words. */
export const REPLY = 'reply '

export function put(sql: Sql, { conversationId, projectId = null, chatId = null }: Target, item: Item): Statement {
  const { key, text, isStreaming = false, ask, file } = item
  return sql`insert into channel_outbox as old (conversation_id, key, project_id, chat_id, text, is_streaming, ask, file, media_type)
    values (${conversationId}, ${key}, ${projectId}, ${chatId}, ${storable(text)}, ${isStreaming}::boolean,
      ${ask ? JSON.stringify(storable(ask)) : null}::text::json, ${file ? Buffer.from(file.data) : null}::bytea,
      ${file?.mediaType ?? null})
    on conflict (conversation_id, key)
      do update set text = excluded.text, is_streaming = excluded.is_streaming, version = old.version + 1
      where old.is_streaming and (old.text, old.is_streaming) is distinct from (excluded.text, excluded.is_streaming)`
}

/** Takes the choices away from the open asks that meet `which`, and says why. Gives their conversations. */
export function closeAsks(sql: Sql, which: Statement, outcome: string): Statement {
  return sql`update channel_outbox set ask = null, text = text || ${`\n→ ${storable(outcome)}`}, version = version + 1
    where ask is not null and ${which} returning conversation_id`
}

export function about(sql: Sql, subject: string): Statement {
  return sql`ask->>'subject' = ${subject}`
}

/** Keys are kept for a week, so that what comes again is known. */
export function trim(sql: Sql, conversationId: string): Statement[] {
  const isOld = (): Statement => sql`conversation_id = ${conversationId} and created_at < now() - interval '7 days'`
  return [
    sql`delete from channel_inbox where ${isOld()} and message is null`,
    sql`delete from channel_outbox where ${isOld()} and sent_version = version and ask is null and not is_streaming`,
  ]
}
