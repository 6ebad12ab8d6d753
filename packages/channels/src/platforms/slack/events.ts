import type { Incoming, Place } from '../../adapter.ts'

export interface SlackMessage {
  type?: string
  subtype?: string
  channel: string
  ts: string
  thread_ts?: string
  user?: string
  bot_id?: string
  text?: string
  blocks?: { block_id?: string }[]
  files?: { id: string; name?: string; mimetype?: string; size?: number }[]
  attachments?: { is_share?: boolean; text?: string }[]
}

export interface SlackPress {
  trigger_id: string
  user: { id: string }
  channel?: { id: string }
  message?: { ts: string; thread_ts?: string }
  actions?: { value?: string }[]
}

export interface SlackCommand {
  trigger_id: string
  user_id: string
  channel_id: string
  text: string
}

/** The others tell of edits, joins and the like. */
const WRITTEN = [undefined, 'file_share', 'thread_broadcast']
const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' }

/** Null for what is no person's message. */
export function readMessage(message: SlackMessage, botId: string): Incoming | null {
  const { channel, ts, user, text = '', files = [], attachments = [] } = message
  if (!user || user === botId || message.bot_id || !WRITTEN.includes(message.subtype)) return null
  const place = placeOf(channel, message)
  const unnamed = text.replace(new RegExp(`<@${botId}(\\|[^<>]*)?> ?`), '')
  const shared = attachments.flatMap((attachment) => (attachment.is_share && attachment.text) || [])
  return {
    key: `${channel} ${ts}`,
    place,
    sender: { id: user, name: user },
    text: asTyped(unnamed),
    isAddressed: !place.isGroup || unnamed !== text,
    quoted: asTyped(shared.join('\n\n')) || undefined,
    files: files.map(({ id, name = 'file', mimetype, size }) => ({
      name,
      mediaType: mimetype || 'application/octet-stream',
      size,
      ref: id,
    })),
  }
}

export function readPress({ trigger_id, user, channel, message, actions }: SlackPress): Incoming | null {
  const pressed = actions?.[0]?.value
  if (!channel || !pressed) return null
  const sender = { id: user.id, name: user.id }
  return { key: trigger_id, place: placeOf(channel.id, message), sender, text: '', isAddressed: true, pressed }
}

/** Slack keeps a line that starts with a slash to itself, so `/tenuto new` stands for `/new`. */
export function readCommand({ trigger_id, user_id, channel_id, text }: SlackCommand): Incoming {
  return {
    key: trigger_id,
    place: placeOf(channel_id),
    sender: { id: user_id, name: user_id },
    text: `/${asTyped(text).replace(/^\//, '') || 'help'}`,
    isAddressed: true,
  }
}

/** The message that a thread hangs from belongs to the channel. */
function placeOf(id: string, message?: { ts: string; thread_ts?: string }): Place {
  const thread = message?.thread_ts === message?.ts ? undefined : message?.thread_ts
  return { id, thread, isGroup: !id.startsWith('D') }
}

function asTyped(text: string): string {
  return text
    .replace(/<([^<>|]*)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) => linkAsTyped(target, label))
    .replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity)
    .trim()
}

function linkAsTyped(target: string, label?: string): string {
  if (!label) return target.replace(/^!/, '@')
  if (/^[@#]/.test(target)) return `${target[0]}${label}`
  // Slack makes a link of whatever looks like an address, such as `main.py`.
  return target.startsWith('!') || target.endsWith(label) ? label : `${label} (${target})`
}
