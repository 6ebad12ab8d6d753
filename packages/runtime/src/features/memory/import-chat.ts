import { type ChatImport, MAX_MESSAGE_BYTES, TenutoError } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'

/** Stores a transcript as a chat, all or nothing. It can be continued with any agent, which is handed its history. */
export async function importChat(
  { sql, events }: Kernel,
  { project_id, title, messages }: ChatImport,
): Promise<string> {
  await loadProject(sql, project_id)
  const tooLarge = messages.findIndex(({ text }) => Buffer.byteLength(text) > MAX_MESSAGE_BYTES)
  if (tooLarge >= 0) throw new TenutoError('too_large', `Message ${tooLarge + 1} is over 1 MiB. Split or shorten it.`)
  const id = newId()
  const rows = messages.map((message, index) => {
    const { role, text } = message
    const part = role === 'system' ? { type: 'notice', level: 'info', code: 'imported', text } : { type: 'text', text }
    return { ...message, id: newId(), seq: index + 1, parts: [part], created_at: new Date(message.created_at) }
  })
  const times = rows.map((row) => row.created_at).sort((a, b) => a.getTime() - b.getTime())
  await sql.batch([
    sql`insert into chats (id, project_id, title, last_seq, created_at, updated_at)
      values (${id}, ${project_id}, ${title}, ${rows.length}, ${times[0] ?? null}::timestamptz, ${times.at(-1) ?? null}::timestamptz)`,
    sql`insert into messages (id, chat_id, position, role, text, parts, settled_seq, speaker, ref, created_at)
      select id, ${id}, 2 * seq, role, text, parts, seq, speaker, ref, created_at
      from json_to_recordset(${JSON.stringify(rows)}::text::json)
        as given (id text, seq bigint, role text, text text, parts json, speaker text, ref text, created_at timestamptz)`,
    sql`insert into events (type, project_id, chat_id, data)
      select 'chat.updated', project_id, id, to_json(chats) from chats where id = ${id}`,
  ])
  events.wake()
  return id
}
