import type { Incoming, IncomingFile } from '../../adapter.ts'

export interface FeishuMessage {
  sender: { sender_type: string; sender_id?: { open_id?: string } }
  message: {
    message_id: string
    root_id?: string
    thread_id?: string
    chat_id: string
    chat_type: string
    message_type: string
    content: string
    mentions?: { key: string; id: { open_id?: string }; name: string }[]
  }
}

/** A press does not say what kind of chat or which thread it is in, so its button does. */
export interface ButtonValue {
  value: string
  isGroup: boolean
  thread?: string
}

export interface FeishuPress {
  event_id: string
  operator: { open_id: string }
  action: { value?: Partial<ButtonValue> }
  context: { open_chat_id: string }
}

/** The whole of a simple message, or one part of a line of a post. */
interface Part {
  tag?: string
  text?: string
  href?: string
  user_id?: string
  image_key?: string
  file_key?: string
  file_name?: string
}

/** Null for what is no person's message, or is of a kind that has no words or file, such as a sticker. */
export function readMessage({ sender, message }: FeishuMessage, botId: string): Incoming | null {
  const { message_id: id, message_type: type, mentions = [] } = message
  const senderId = sender.sender_id?.open_id
  if (sender.sender_type !== 'user' || !senderId || !/^(text|post|image|file|audio|media)$/.test(type)) return null
  const content: Part & { title?: string; content?: Part[][] } = JSON.parse(message.content)
  const lines = type === 'post' ? [[{ text: content.title }], ...(content.content ?? [])] : [[content]]
  const written = lines.map((line) => line.map(textOf).join('')).join('\n')
  const text = written.replace(/(@_user_\d+)( ?)/g, (whole, key: string, space: string) => {
    const named = mentions.find((mention) => mention.key === key)
    if (!named) return whole
    return named.id.open_id === botId ? '' : `@${named.name}${space}`
  })
  const isGroup = message.chat_type !== 'p2p'
  return {
    key: id,
    // A thread goes by its first message, since one writes in it by replying to that.
    place: { id: message.chat_id, thread: message.thread_id ? message.root_id || id : undefined, isGroup },
    sender: { id: senderId, name: senderId },
    text: text.trim(),
    isAddressed: !isGroup || mentions.some((mention) => mention.id.open_id === botId),
    files: lines.flat().flatMap((part) => filesOf(part, id)),
  }
}

export function readPress({ event_id, operator, action, context }: FeishuPress): Incoming | null {
  const { value, isGroup = true, thread } = action.value ?? {}
  if (typeof value !== 'string') return null
  return {
    key: event_id,
    place: { id: context.open_chat_id, thread, isGroup },
    sender: { id: operator.open_id, name: operator.open_id },
    text: '',
    isAddressed: true,
    pressed: value,
  }
}

function textOf({ tag, text = '', href, user_id = '' }: Part): string {
  if (tag === 'at') return user_id
  return href && !href.endsWith(text) ? `${text} (${href})` : text
}

/** A video has an image too, which is only its cover. */
function filesOf({ image_key, file_key, file_name = 'file' }: Part, messageId: string): IncomingFile[] {
  const path = `im/v1/messages/${encodeURIComponent(messageId)}/resources`
  const ref = (key: string, type: string): string => `${path}/${encodeURIComponent(key)}?type=${type}`
  if (file_key) return [{ name: file_name, mediaType: 'application/octet-stream', ref: ref(file_key, 'file') }]
  return image_key ? [{ name: 'image.jpg', mediaType: 'image/jpeg', ref: ref(image_key, 'image') }] : []
}
