import { type Pin, TenutoError } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Writing } from '../entries/decisions.ts'
import { newId, notFound } from '../rows.ts'

/** All of a chat's notes together, so that every one of them reaches its agents. */
export const PINNED_BYTES = 16_000
export const MOST_PINS = 50

export async function readPins(sql: Queryable, chatId: string): Promise<Pin[]> {
  const rows = await sql<(Omit<Pin, 'created_at'> & { created_at: Date })[]>`
    select * from memory_pins where chat_id = ${chatId} order by created_at, id`
  return rows.map((row) => ({ ...row, created_at: row.created_at.toISOString() }))
}

/** Throws if there is no such chat. */
export async function listPins(sql: Queryable, chatId: string): Promise<Pin[]> {
  if ((await sql`select from chats where id = ${chatId}`).length === 0) throw notFound('chat', chatId)
  return readPins(sql, chatId)
}

export async function addPin({ sql, now }: Writing, chatId: string, text: string): Promise<Pin> {
  const pins = await listPins(sql, chatId)
  if (pins.length >= MOST_PINS || Buffer.byteLength(pins.map((pin) => pin.text).join('') + text) > PINNED_BYTES)
    throw new TenutoError('too_large', `A chat holds ${MOST_PINS} pinned notes, of 16 kB in all. Unpin one first.`)
  const id = newId()
  await sql`insert into memory_pins (id, chat_id, text, created_at) values (${id}, ${chatId}, ${text}, ${now}::timestamptz)`
  return { id, chat_id: chatId, text, created_at: now.toISOString() }
}

export async function removePin({ sql }: Writing, chatId: string, id: string): Promise<void> {
  const removed = await sql`delete from memory_pins where id = ${id} and chat_id = ${chatId} returning id`
  if (removed.length === 0) throw notFound('pinned note', id)
}
