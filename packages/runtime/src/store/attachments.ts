import { attachmentText, type PromptAttachment } from '@tenuto/agents'
import { type Attachment, MAX_ATTACHMENT_BYTES, TenutoError } from '@tenuto/contracts'
import type { Queryable, Sql } from '@tenuto/db'
import { mediaTypeOf } from '@tenuto/formats'
import type { Statement } from '../base/ensure.ts'
import { found, newId } from '../base/ids.ts'
import { storable } from '../base/storable.ts'
import { loadChat } from './chat-row.ts'
import { spreadsheetText, XLSX } from './spreadsheet/read.ts'

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/
/** ACP's SDK reads a line of at most 32 MiB, and quits at a longer one. The rest is for the message and its preamble. */
export const MAX_SENT_BYTES = 28 * 2 ** 20
/** JSON spends six bytes on a control character. */
const ESCAPE_GROWTH = 6
const PIECE = 2 ** 20

interface Uploaded {
  fileName: string
  mediaType: string
  body: Uint8Array
}

/** Attachments live in the database, so that they are outside every worktree and inside every backup. */
export async function storeAttachment(
  { sql, distDir }: { sql: Sql; distDir: string },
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
  const asText = media_type === XLSX ? storable(await spreadsheetText(distDir, upload.name, data)) : null
  const id = newId()
  await sql`insert into attachments (id, chat_id, name, media_type, data, as_text)
    values (${id}, ${chatId}, ${upload.name}, ${media_type}, ${data}, ${asText})`
  return { id, name: upload.name, media_type, size: data.length }
}

/**
 * The files of one message: the chat's own, or in a fork those of the messages that it took along. Throws `too_large` if
 * no agent could be given them all.
 */
export async function describeAttachments(sql: Sql, chatId: string, ids: string[]): Promise<Attachment[]> {
  const files = await Promise.all(
    ids.map(async (id) => {
      const rows = await sql<Attachment[]>`
        select id, name, media_type, octet_length(data) as size from attachments
        where id = ${id} and (chat_id = ${chatId} or exists (
          select from messages, json_array_elements(parts) as part
          where messages.chat_id = ${chatId} and role = 'user' and part->>'id' = ${id}))`
      return found(rows, 'attachment of this chat named', id)
    }),
  )
  const sent = await measure(sql, files)
  if (sent <= MAX_SENT_BYTES) return files
  const taken = `The attachments come to ${Math.ceil(sent / 2 ** 20)} MiB or more once they are encoded for an agent`
  const remedy = 'Spread them over several messages, or put them in the repo and name their paths.'
  throw new TenutoError('too_large', `${taken}, and a message holds 28 MiB: about 20 MiB of files. ${remedy}`)
}

/** Their size as base64, or for text in JSON if that is more. They are read only if it could decide. */
async function measure(sql: Sql, files: Attachment[]): Promise<number> {
  const asBase64 = (size: number): number => 4 * Math.ceil(size / 3)
  const least = files.reduce((sum, { size }) => sum + asBase64(size), 0)
  // A spreadsheet's text can be many times its size.
  const isPlain = files.every(({ media_type }) => media_type !== XLSX)
  if (least > MAX_SENT_BYTES || (isPlain && least * ESCAPE_GROWTH <= MAX_SENT_BYTES)) return least
  let total = 0
  for (const { id, size } of files) {
    const text = attachmentText(await readAttachment(sql, id)) ?? ''
    let asJson = 0
    for (let at = 0; at < text.length; at += PIECE)
      asJson += Buffer.byteLength(JSON.stringify(text.slice(at, at + PIECE)))
    total += Math.max(asBase64(size), asJson)
  }
  return total
}

/** As an agent is given it. */
export async function readAttachment(sql: Sql, id: string): Promise<PromptAttachment> {
  const rows = await sql<PromptAttachment[]>`
    select name, case when as_text is null then media_type else 'text/plain' end as "mediaType",
      coalesce(convert_to(as_text, 'UTF8'), data) as data
    from attachments where id = ${id}`
  return found(rows, 'attachment', id)
}

export async function downloadAttachment(sql: Sql, id: string): Promise<Uploaded> {
  const rows = await sql<(Uploaded & { is_deleted: boolean })[]>`
    select name as "fileName", media_type as "mediaType", data as body, is_deleted from attachments where id = ${id}`
  const file = found(rows, 'attachment', id)
  if (file.is_deleted) throw new TenutoError('not_found', `${file.fileName} has been deleted.`)
  return file
}

export async function listAttachments(sql: Sql, chatId: string): Promise<Attachment[]> {
  await loadChat(sql, chatId)
  return sql<Attachment[]>`
    select id, name, media_type, octet_length(data) as size from attachments
    where chat_id = ${chatId} and not is_deleted order by created_at, id`
}

/** Before chats are deleted: each file that a fork's messages name passes to such a fork. A fork's history is older than itself. */
export function leaveAttachmentsToForks(sql: Queryable, projectId: string, leaving: string[]): Statement {
  return sql`
    with forks as materialized (
      select id from chats
      where exists (select from attachments where chat_id = any(${leaving}::text[]))
        and project_id = ${projectId} and id <> all(${leaving}::text[])
        and created_at > (select created_at from messages where chat_id = chats.id order by position limit 1)
      for key share
    ), heirs as (
      select named[1] as id, min(chat_id) as chat_id
      from forks join messages on chat_id = forks.id, regexp_matches(parts::text, '"id":"([^"]+)"', 'g') as named
      where strpos(parts::text, '"attachment"') > 0 group by 1
    )
    update attachments set chat_id = heirs.chat_id from heirs
    where attachments.id = heirs.id and attachments.chat_id = any(${leaving}::text[])`
}

/** The row stays, so that a message which names it can still be sent, retried and read. */
export async function deleteAttachment(sql: Sql, id: string): Promise<void> {
  const rows = await sql`
    update attachments set data = '', as_text = '(The user has deleted this file.)', is_deleted = true where id = ${id} returning id`
  found(rows, 'attachment', id)
}
