import type { Destination, Incoming } from '@tenuto/channels'
import type { NotificationEvent } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../../base/ensure.ts'
import { found, newId } from '../../../base/ids.ts'
import type { Access } from '../../../store/access.ts'
import type { Actor } from '../../../store/actor.ts'

export interface AccountRow {
  id: string
  name: string
  actor: Actor
  project_id: string | null
}

export interface ConversationRow {
  id: string
  channel_id: string
  channel: string
  place: string
  thread: string
  is_group: boolean
  title: string
  account_id: string | null
  /** Of that account, as it was when it was paired. */
  actor: Actor | null
  project_id: string | null
  chat_id: string | null
  reply: NonNullable<Destination['reply']> | null
  attachment_ids: string[]
  notify: NotificationEvent[]
  schedule_ids: string[]
  global_memory: boolean
}

/** `condition` may name the table as `conversation`. */
export function readConversations(sql: Sql, condition: Statement): Promise<ConversationRow[]> {
  return sql<ConversationRow[]>`
    select conversation.id, conversation.channel_id, channels.name as channel, place, thread, is_group, title, account_id,
      account.actor, conversation.project_id, chat_id, reply, global_memory, to_json(attachment_ids) as attachment_ids,
      to_json(notify) as notify, to_json(array(select id from schedules where id = any(schedule_ids))) as schedule_ids
    from channel_conversations as conversation join channels on channels.id = conversation.channel_id
      left join channel_accounts as account on account.id = account_id
    where ${condition} order by conversation.created_at, conversation.id`
}

export async function loadConversation(sql: Sql, id: string): Promise<ConversationRow> {
  return found(await readConversations(sql, sql`conversation.id = ${id}`), 'conversation', id)
}

/** The user whose rights bound what a conversation is told of a project. Null if they cannot read it now. */
export function readerOf(access: Access, { actor }: ConversationRow, projectId: string): Actor | null {
  return actor && access.allows(actor, 'read project', projectId) ? access.current(actor) : null
}

export function destinationOf({ place, thread, is_group, reply }: ConversationRow): Destination {
  return { id: place, thread: thread || undefined, isGroup: is_group, reply: reply ?? undefined }
}

/** Makes the row of the place that a message came from, or brings it up to date. Gives its id. */
export async function noteConversation(
  sql: Sql,
  channelId: string,
  { place, sender, context }: Incoming,
): Promise<string> {
  const title = place.isGroup ? place.title : sender.name
  const reply = context === undefined ? null : JSON.stringify({ context, receivedAt: Date.now(), uses: 0 })
  const [{ id }] = await sql<[{ id: string }]>`
    insert into channel_conversations as known (id, channel_id, place, thread, is_group, title, reply)
    values (${newId()}, ${channelId}, ${place.id}, ${place.thread ?? ''}, ${place.isGroup}::boolean, ${title ?? place.id},
      ${reply}::text::json)
    on conflict (channel_id, place, thread)
      do update set title = coalesce(${title ?? null}, known.title), reply = coalesce(excluded.reply, known.reply)
    returning id`
  return id
}

/** What belonged to another project ends: its chat's replies, and its schedules' results. */
export function bind(sql: Sql, id: string, accountId: string | null, projectId: string | null): Statement[] {
  const moves = (): Statement => sql`project_id is distinct from ${projectId}::text`
  return [
    sql`delete from channel_chats where conversation_id = (select id from channel_conversations where id = ${id} and ${moves()})`,
    sql`update channel_conversations set chat_id = null, attachment_ids = '{}', schedule_ids = '{}' where id = ${id} and ${moves()}`,
    sql`update channel_conversations set account_id = ${accountId}, project_id = ${projectId} where id = ${id}`,
  ]
}

/** Makes a chat the conversation's current one. What it says from now on is passed on. */
export function attachChat(sql: Sql, { id, is_group }: ConversationRow, chatId: string): Statement[] {
  return [
    sql`update chats set conversation_id = ${id}, in_group = ${is_group}::boolean where id = ${chatId}`,
    sql`insert into channel_chats select id, ${id}, last_seq from chats where id = ${chatId} on conflict do nothing`,
    sql`update channel_conversations set chat_id = chats.id, project_id = chats.project_id, attachment_ids = '{}'
      from chats where channel_conversations.id = ${id} and chats.id = ${chatId}`,
  ]
}
