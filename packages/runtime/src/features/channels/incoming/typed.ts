import { ChannelError, type IncomingFile } from '@tenuto/channels'
import { fenced, hasCode, MAX_ATTACHMENT_BYTES, readShell, readSlash, shorten, TenutoError } from '@tenuto/contracts'
import type { Exchange } from './exchange.ts'
import QUOTED from './quoted.md?raw'

export const QUOTED_LENGTH = 20_000
export const MOST_FILES = 20

/** Gives what a person typed to the chat, as any client would. */
export async function sendTyped(exchange: Exchange, typed: string, { confirmBranch = false } = {}): Promise<void> {
  const { sql, router } = exchange.deps
  const id = await exchange.chat()
  const attachment_ids = await takeFiles(exchange, id)
  if (!typed.trim()) {
    const hasFiles = attachment_ids.length > 0
    return exchange.say(hasFiles ? 'I have it. Say what to do with it.' : 'Reply to that message with what to do.')
  }
  const isPlain = !readSlash(typed) && !readShell(typed)
  const { quoted } = exchange.received.message
  const text =
    isPlain && quoted ? `${typed}\n\n${QUOTED.trim()}\n\n${fenced(shorten(quoted, QUOTED_LENGTH), 'quoted')}` : typed
  const input = { id, text, attachment_ids, idempotency_key: exchange.key, confirm_branch: confirmBranch }
  const forgetFiles = (): Promise<unknown> =>
    sql`update channel_conversations set attachment_ids = '{}' where id = ${exchange.conversation.id}`
  try {
    const { kind, message, attachments_unsent } = await router.call('sendInput', input, exchange.actor)
    if (attachment_ids.length > 0 && !attachments_unsent) await forgetFiles()
    const isInTranscript = ['discard', 'undo'].includes(readSlash(typed)?.name ?? '')
    const said = message ?? (kind === 'run' ? 'The flow has started.' : '')
    if (said && !isInTranscript) await exchange.show({ key: exchange.nextKey(), text: said })
  } catch (error) {
    // Files that no agent takes would otherwise spoil every later message.
    if (hasCode(error, 'too_large', 'unsupported_attachment', 'not_found')) await forgetFiles()
    if (!hasCode(error, 'branch_changed')) throw error
    const choices = [{ label: 'Go on' }, { label: 'Cancel' }]
    await exchange.show({
      key: exchange.nextKey(),
      text: error.message,
      ask: { type: 'input', subject: id, choices, text },
    })
  }
}

/** Stores the message's files in the chat. Gives them with any that came before, with no words. */
async function takeFiles(exchange: Exchange, chatId: string): Promise<string[]> {
  const { sql, router, access } = exchange.deps
  const { received, conversation, actor } = exchange
  const { files = [] } = received.message
  if (files.length === 0) return conversation.attachment_ids
  await access.check(actor, 'write chat', { id: chatId })
  const ids = [...conversation.attachment_ids]
  if (ids.length + files.length > MOST_FILES)
    throw new TenutoError('too_large', `A message takes at most ${MOST_FILES} files. Say what to do with those so far.`)
  for (const file of files) {
    const data = Buffer.from(await download(exchange, file)).toString('base64')
    const upload = {
      id: chatId,
      name: shorten(file.name, 255) || 'file',
      media_type: shorten(file.mediaType, 255),
      data,
    }
    ids.push((await router.call('uploadAttachment', upload, actor)).id)
  }
  await sql.batch([
    sql`update channel_conversations set attachment_ids = ${ids}::text[] where id = ${conversation.id}`,
    sql`update channel_inbox set message = ${JSON.stringify({ ...received.message, files: [] })}::text::json where id = ${received.id}`,
  ])
  return ids
}

async function download({ received: { bot } }: Exchange, file: IncomingFile): Promise<Uint8Array> {
  const notSent = (why: string): TenutoError =>
    new TenutoError('invalid_request', `Your message was not sent, since ${file.name} ${why}`)
  if ((file.size ?? 0) > MAX_ATTACHMENT_BYTES) throw notSent('is over 20 MiB. Put it in the repo and name its path.')
  const { adapter } = bot
  if (!adapter) throw new ChannelError('unavailable', `${bot.name} is not connected.`)
  if (!adapter.download) throw notSent('cannot be fetched from this platform.')
  return adapter.download(file, MAX_ATTACHMENT_BYTES).catch((thrown: unknown) => {
    const error = bot.report(thrown)
    throw error.failure === 'refused' ? notSent(`could not be fetched. ${error.message}`) : error
  })
}
