import type { Chat, Message, Update, User, UserFromGetMe } from 'grammy/types'
import type { Incoming, IncomingFile, Place } from '../adapter.ts'

/** Null for what is no person's message or press. An anonymous admin and a channel write as bots. */
export function readUpdate({ message, callback_query: press }: Update, me: UserFromGetMe): Incoming | null {
  if (press?.message && press.data) {
    const place = placeOf(press.message)
    return {
      key: `press ${press.id}`,
      place,
      sender: senderOf(press.from),
      text: '',
      isAddressed: true,
      pressed: press.data,
    }
  }
  if (!message?.from || message.from.is_bot || message.sender_chat) return null
  const place = placeOf(message)
  const files = filesIn(message)
  const written = message.text ?? message.caption ?? ''
  if (!written && files.length === 0) return null

  const known = { key: `${me.id} ${place.id} ${message.message_id}`, place, sender: senderOf(message.from), files }
  if (message.forward_origin) return { ...known, text: '', quoted: written, isAddressed: !place.isGroup }
  const text = withoutMention(message, me)
  // In a topic, every message replies to the one that began it.
  const repliedTo = message.reply_to_message?.forum_topic_created ? undefined : message.reply_to_message
  const isReplyToBot = repliedTo?.from?.id === me.id
  return {
    ...known,
    // A link to the bot with `?start=CODE` sends this.
    text: (text ?? written).replace(/^\/start (?=\S)/, '/pair '),
    quoted: isReplyToBot ? undefined : (repliedTo?.text ?? repliedTo?.caption),
    isAddressed: !place.isGroup || text !== null || isReplyToBot,
  }
}

function placeOf({ chat, ...message }: { chat: Chat; is_topic_message?: boolean; message_thread_id?: number }): Place {
  const thread = message.is_topic_message ? String(message.message_thread_id) : undefined
  return { id: String(chat.id), thread, isGroup: chat.type !== 'private', title: chat.title }
}

function senderOf({ id, username, first_name }: User): Incoming['sender'] {
  return { id: String(id), name: username ?? first_name }
}

/** Null if the message does not name the bot, as `@bot` or as `/command@bot`. */
function withoutMention(message: Message, me: UserFromGetMe): string | null {
  const text = message.text ?? message.caption ?? ''
  const name = `@${me.username}`.toLowerCase()
  for (const { type, offset, length } of message.entities ?? message.caption_entities ?? []) {
    const end = offset + length
    if ((type !== 'mention' && type !== 'bot_command') || !text.slice(offset, end).toLowerCase().endsWith(name))
      continue
    return `${text.slice(0, end - name.length).trimEnd()}${text.slice(end)}`.trim()
  }
  return null
}

function filesIn({ photo, document, video, audio, voice }: Message): IncomingFile[] {
  const largest = photo?.at(-1)
  if (largest) return [{ name: 'photo.jpg', mediaType: 'image/jpeg', size: largest.file_size, ref: largest.file_id }]
  const file = document ?? video ?? audio ?? (voice && { ...voice, file_name: 'voice.ogg' })
  if (!file) return []
  const mediaType = file.mime_type ?? 'application/octet-stream'
  return [{ name: file.file_name ?? 'file', mediaType, size: file.file_size, ref: file.file_id }]
}
