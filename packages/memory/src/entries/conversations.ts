import type { Queryable } from '@tenuto/db'

export const NOT_FOR_EVERY_PROJECT =
  'It is for every project, and an admin has not let this conversation write for every project.'

/** Of a channel's conversations, only those that an admin has named may write memory for every project. */
export async function mayWriteEverywhere(sql: Queryable, chatIds: (string | null)[]): Promise<boolean> {
  const ids = chatIds.filter((id) => id !== null)
  if (ids.length === 0) return true
  const barred = await sql`select from chats join channel_conversations on channel_conversations.id = conversation_id
    where chats.id = any(${ids}::text[]) and not global_memory`
  return barred.length === 0
}

/** A group is told a project's entries, so what writes them must not draw on anything personal. */
export async function hasGroup(sql: Queryable, projectId: string): Promise<boolean> {
  return (await sql`select from channel_conversations where project_id = ${projectId} and is_group limit 1`).length > 0
}

export async function isFromGroup(sql: Queryable, chatIds: string[]): Promise<boolean> {
  return (await sql`select from chats where id = any(${chatIds}::text[]) and in_group limit 1`).length > 0
}
