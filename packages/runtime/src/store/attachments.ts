import type { PromptAttachment } from '@tenuto/agents'
import { type Attachment, MAX_ATTACHMENT_BYTES, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { mediaTypeOf } from '@tenuto/formats'
import { found, newId } from '../base/ids.ts'
import { loadChat } from './chat-row.ts'

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/

/** Attachments live in the database, so that they are outside every worktree and inside every backup. */
export async function storeAttachment(
  sql: Sql,
  chatId: string,
  upload: { name: string; media_type: string; data: string },
): Promise<Attachment> {
  if (/[^A-Za-z0-9+/=_\s-]/.test(upload.data)) throw new TenutoError('invalid_request', 'Send `data` as base64.')
  const data = Buffer.from(upload.data, 'base64')
  if (data.length > MAX_ATTACHMENT_BYTES) {
    throw new TenutoError('too_large', `${upload.name} is over 20 MiB. Put it in the repo and name its path instead.`)
  }
  await loadChat(sql, chatId)
  const [declared = ''] = upload.media_type.toLowerCase().split(';')
  const media_type = await mediaTypeOf(data, MEDIA_TYPE.test(declared) ? declared : 'application/octet-stream')
  const id = newId()
  await sql`insert into attachments (id, chat_id, name, media_type, data)
    values (${id}, ${chatId}, ${upload.name}, ${media_type}, ${data})`
  return { id, name: upload.name, media_type, size: data.length }
}

export async function describeAttachments(sql: Sql, chatId: string, ids: string[]): Promise<Attachment[]> {
  return Promise.all(
    ids.map(async (id) => {
      const rows = await sql<Attachment[]>`
        select id, name, media_type, octet_length(data) as size from attachments where id = ${id} and chat_id = ${chatId}`
      return found(rows, 'attachment of this chat named', id)
    }),
  )
}

export async function readAttachment(sql: Sql, id: string): Promise<PromptAttachment> {
  const rows = await sql<PromptAttachment[]>`
    select name, media_type as "mediaType", data from attachments where id = ${id}`
  return found(rows, 'attachment', id)
}
