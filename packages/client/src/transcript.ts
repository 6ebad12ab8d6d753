import { type ChatFrame, contentOf, foldReply, type Message, replyText } from '@tenuto/contracts'

const BLANK = {
  agent: null,
  model: null,
  task_id: null,
  origin: null,
  text: '',
  state: null,
  error: null,
  usage: null,
  session_origin: null,
  worker: null,
  changed_files: 0,
  ended_at: null,
} as const

/**
 * A chat's messages after one more frame. Start from a page of messages and feed it the frames after that page's
 * `last_seq`. Messages that the frame does not touch keep their identity.
 */
export function reduceTranscript(messages: Message[], frame: ChatFrame): Message[] {
  const task_id = frame.task_id ?? null
  switch (frame.type) {
    case 'user_message': {
      const { message_id: id, text, agent, model, origin, at: created_at } = frame
      const files = frame.attachments.map((attachment) => ({ ...attachment, type: 'attachment' as const }))
      const parts = [{ type: 'text' as const, text }, ...files]
      const from = { origin, ...(frame.actor && { actor: frame.actor }) }
      return [
        ...messages,
        { ...BLANK, ...from, id, role: 'user', task_id, agent, model, text, parts, state: 'pending', created_at },
      ]
    }
    case 'system_message': {
      const { message_id: id, notice, at: created_at } = frame
      const parts = [{ ...notice, type: 'notice' as const }]
      return [...messages, { ...BLANK, id, role: 'system', text: notice.text, parts, created_at }]
    }
    case 'user_message_edited':
      return change(messages, task_id, 'user', (message) => ({
        text: frame.text,
        parts: message.parts.with(0, { type: 'text', text: frame.text }),
      }))
    case 'queue_reordered':
      return reorder(messages, frame.task_ids)
    case 'turn_started':
      return startReply(messages, frame)
    case 'usage':
      return change(messages, task_id, 'assistant', () => ({ usage: contentOf(frame) }))
    case 'message_complete':
      return endReply(messages, frame)
    default:
      return change(messages, task_id, 'assistant', (message) => {
        const parts = foldReply(message.parts, frame)
        return parts === message.parts ? null : { parts, text: replyText(parts) }
      })
  }
}

/** The queued messages trade places, and all others stay where they are. */
function reorder(messages: Message[], taskIds: string[]): Message[] {
  const ranks = new Map<string | null, number>(taskIds.map((id, rank) => [id, rank]))
  const rankOf = ({ task_id }: Message): number => ranks.get(task_id) ?? -1
  const queued = messages.filter((message) => rankOf(message) >= 0).sort((a, b) => rankOf(b) - rankOf(a))
  return messages.map((message) => (rankOf(message) >= 0 && queued.pop()) || message)
}

/** A reply goes right after its own message, ahead of those that are queued behind it. */
function startReply(messages: Message[], frame: Extract<ChatFrame, { type: 'turn_started' }>): Message[] {
  const { message_id: id, agent, model, worker = null, at: created_at, task_id = null } = frame
  const started = change(messages, task_id, 'user', () => ({ state: 'running' }))
  const reply: Message = {
    ...BLANK,
    id,
    role: 'assistant',
    task_id,
    agent,
    model,
    worker,
    parts: [],
    state: 'running',
    created_at,
  }
  return started.toSpliced(started.findLastIndex((message) => message.task_id === task_id) + 1, 0, reply)
}

function endReply(messages: Message[], frame: Extract<ChatFrame, { type: 'message_complete' }>): Message[] {
  const { state, error, model, session_origin, changed_files, at: ended_at, task_id = null } = frame
  const settled = change(messages, task_id, 'user', () => ({ state }))
  return change(settled, task_id, 'assistant', (message) => {
    return { state, error, model, session_origin, changed_files, ended_at, parts: foldReply(message.parts, frame) }
  })
}

function change(
  messages: Message[],
  taskId: string | null,
  role: Message['role'],
  patchOf: (message: Message) => Partial<Message> | null,
): Message[] {
  const at = taskId ? messages.findLastIndex((message) => message.task_id === taskId && message.role === role) : -1
  const message = messages[at]
  const patch = message && patchOf(message)
  return message && patch ? messages.with(at, { ...message, ...patch }) : messages
}
