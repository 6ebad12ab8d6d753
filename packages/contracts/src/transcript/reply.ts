import type { Part } from '../parts.ts'
import type { ChatEvent } from './frames.ts'

/**
 * The parts of a reply after one more event. The daemon stores a reply with this function and clients draw it with
 * the same one, so a streamed reply and a reloaded one cannot differ. Unchanged parts keep their identity.
 */
export function foldReply(parts: Part[], event: ChatEvent): Part[] {
  switch (event.type) {
    case 'delta':
      return appendText(parts, 'text', event.text)
    case 'reasoning_delta':
      return appendText(parts, 'reasoning', event.text)
    case 'tool_call':
    case 'tool_update': {
      const at = parts.findLastIndex((part) => part.type === 'tool' && part.tool_call_id === event.tool_call_id)
      const known = parts[at]
      const base = known?.type === 'tool' ? known : { kind: 'other' as const, title: 'Tool call' }
      return put(parts, at, { ...base, ...contentOf(event), type: 'tool' })
    }
    case 'plan': {
      const at = parts.findIndex((part) => part.type === 'plan')
      return put(parts, at, { type: 'plan', entries: event.entries })
    }
    case 'notice':
      return [...parts, { ...contentOf(event), type: 'notice' }]
    case 'attachment':
      return [...parts, { ...contentOf(event), type: 'attachment' }]
    case 'permission_request':
      return [...parts, { ...contentOf(event), type: 'permission', resolution: null }]
    case 'permission_resolved': {
      const { request_id, ...resolution } = contentOf(event)
      return parts.map((part) =>
        part.type === 'permission' && part.request_id === request_id ? { ...part, resolution } : part,
      )
    }
    case 'message_complete':
      return parts.map((part) => (isOpenTool(part) ? { ...part, status: 'failed' } : part))
    default:
      return parts
  }
}

/** A reply's words, without its reasoning. */
export function replyText(parts: Part[]): string {
  return parts.map((part) => (part.type === 'text' ? part.text : '')).join('')
}

type Envelope = 'type' | 'task_id' | 'chat_id' | 'seq'
const ENVELOPE: readonly string[] = ['type', 'task_id', 'chat_id', 'seq'] satisfies Envelope[]

/** An event's own fields, without its type, its place in the log, or fields that are undefined. */
export function contentOf<Event extends ChatEvent>(event: Event): Omit<Event, Envelope> {
  const fields = Object.entries(event).filter(([key, value]) => value !== undefined && !ENVELOPE.includes(key))
  return Object.fromEntries(fields) as Omit<Event, Envelope>
}

function isOpenTool(part: Part): part is Extract<Part, { type: 'tool' }> {
  return part.type === 'tool' && (part.status === 'pending' || part.status === 'running')
}

function appendText(parts: Part[], type: 'text' | 'reasoning', text: string): Part[] {
  const last = parts.at(-1)
  return last?.type === type ? parts.with(-1, { type, text: last.text + text }) : [...parts, { type, text }]
}

function put(parts: Part[], at: number, part: Part): Part[] {
  return at < 0 ? [...parts, part] : parts.with(at, part)
}
