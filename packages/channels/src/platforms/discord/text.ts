import { type APIMessage, MessageType } from 'discord-api-types/v10'
import type { Incoming, Place } from '../../adapter.ts'

const LINK = String.raw`https?://[^\s<>]*[^\s<>.,:;"'\x60*)\]]`
const MARKUP = String.raw`[\\*_~\x60|<>[\]#@:-]|(?<=^ {0,20}\d{1,9})\.`
const LINK_OR_MARKUP = new RegExp(`(${LINK})|${MARKUP}`, 'gm')

/** Discord has no way to switch Markdown off. A backslash would spoil a link, so that gets angle brackets. */
export function escapeText(text: string): string {
  return text.replace(LINK_OR_MARKUP, (found, link?: string) => (link ? `<${link}>` : `\\${found}`))
}

/** The most that it can come to, wherever it is cut: a link's colon pays for both of its brackets. */
export function escapedLength(text: string): number {
  return text.replace(/[\\*_~`|<>[\]#@.-]/g, '..').replaceAll(':', '...').length
}

/** Whether it is a person's message that names the bot or replies to it, or else is direct. */
export function isForBot(message: APIMessage, botId: string, isGroup: boolean): boolean {
  const { author, type, mentions, referenced_message: repliedTo } = message
  if (author.bot || author.system || message.webhook_id) return false
  if (type !== MessageType.Default && type !== MessageType.Reply) return false
  return !isGroup || mentions.some(({ id }) => id === botId) || repliedTo?.author.id === botId
}

export function readMessage(message: APIMessage, botId: string, place: Place): Incoming {
  const { id, author, mentions, referenced_message: repliedTo } = message
  const forwarded = message.message_snapshots?.[0]?.message
  const text = message.content
    .replace(new RegExp(`<@!?${botId}> ?`), '')
    .replace(/<@!?(\d+)>/g, (_, user: string) => `@${mentions.find(({ id }) => id === user)?.username ?? user}`)
  return {
    key: id,
    place,
    sender: { id: author.id, name: author.username },
    text: text.trim(),
    isAddressed: true,
    quoted: (forwarded ?? (repliedTo?.author.id === botId ? undefined : repliedTo))?.content || undefined,
    files: message.attachments.map(({ filename, content_type, size, url }) => ({
      name: filename,
      mediaType: content_type?.split(';')[0] ?? 'application/octet-stream',
      size,
      ref: url,
    })),
  }
}
