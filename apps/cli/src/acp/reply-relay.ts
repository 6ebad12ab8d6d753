import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type * as acp from '@agentclientprotocol/sdk'
import {
  type Attachment,
  fenced,
  type Message,
  type Part,
  type PlanEntry,
  senderOf,
  type ToolDiff,
  type Usage,
} from '@tenuto/contracts'
import { literal, type Thread } from './thread.ts'

type Tool = Extract<Part, { type: 'tool' }>

const CHUNKS = { text: 'agent_message_chunk', reasoning: 'agent_thought_chunk' } as const

/** Sends the editor what is new in a reply. It compares whole replies, so a reconnection repeats and drops nothing. */
export class ReplyRelay {
  /** Resolves once the images so far have been fetched and sent. */
  sent: Promise<unknown> = Promise.resolve()
  #parts: Part[] = []
  #usage: Usage | null = null

  constructor(private readonly thread: Thread) {}

  /** The editor already shows this much. */
  skip(reply: Message): void {
    this.#parts = reply.parts
  }

  show(reply: Message): void {
    for (const [at, part] of reply.parts.entries()) {
      if (!isDeepStrictEqual(part, this.#parts[at])) this.#showPart(reply, part, this.#parts[at])
    }
    const { context_used: used, context_size: size } = reply.usage ?? {}
    if (used !== undefined && size && reply.usage !== this.#usage) {
      this.thread.send({ sessionUpdate: 'usage_update', used, size })
    }
    this.#parts = reply.parts
    this.#usage = reply.usage
  }

  #showPart(reply: Message, part: Part, before: Part | undefined): void {
    const thread = this.thread
    if (part.type === 'text' || part.type === 'reasoning') {
      const text = part.text.slice(before?.type === part.type ? before.text.length : 0)
      if (text) thread.send({ sessionUpdate: CHUNKS[part.type], content: { type: 'text', text } })
    } else if (part.type === 'tool') {
      const call = toolCall(reply, part, thread.project.path)
      thread.send(before ? { sessionUpdate: 'tool_call_update', ...call } : { sessionUpdate: 'tool_call', ...call })
    } else if (part.type === 'plan') {
      thread.send(planUpdate(part.entries))
    } else if (part.type === 'notice') {
      thread.remark(literal(part.text))
    } else if (part.type === 'attachment') {
      thread.remark(`Attached: ${literal(part.name)}`)
      if (part.media_type.startsWith('image/')) this.#showImage(part)
    }
  }

  #showImage({ id, media_type: mimeType }: Attachment): void {
    const sending = this.sent.then(async () => {
      const data = Buffer.from(await (await this.thread.api.getAttachment({ id })).arrayBuffer()).toString('base64')
      this.thread.send({ sessionUpdate: 'agent_message_chunk', content: { type: 'image', mimeType, data } })
    })
    this.thread.inBackground(sending)
    this.sent = Promise.allSettled([sending])
  }
}

export function replayMessage(thread: Thread, message: Message, relay = new ReplyRelay(thread)): void {
  if (message.role === 'user') {
    const names = message.parts.flatMap((part) => (part.type === 'attachment' ? `\n\nAttached: ${part.name}` : []))
    const content = { type: 'text' as const, text: message.text + names.join('') }
    const sender = senderOf(message.origin)
    if (sender) thread.remark(`**From ${sender}:**\n\n${fenced(content.text)}`)
    else thread.send({ sessionUpdate: 'user_message_chunk', content, messageId: message.id })
    return
  }
  relay.show(message)
  if (message.error) thread.remark(literal(message.error.message))
}

export function planUpdate(entries: PlanEntry[]): acp.SessionUpdate {
  return {
    sessionUpdate: 'plan',
    entries: entries.map(({ text, status }) => ({ content: text, status, priority: 'medium' })),
  }
}

/** An agent's ids may repeat from turn to turn, and an editor's must not. */
export function toolCallId(reply: Message, id: string): string {
  return `${reply.id}:${id}`
}

export function diffContent({ path: file, old_text, new_text }: ToolDiff, root: string): acp.ToolCallContent {
  return { type: 'diff', path: path.resolve(root, file), oldText: old_text, newText: new_text }
}

export function textContent(text: string): acp.ToolCallContent {
  return { type: 'content', content: { type: 'text', text } }
}

function toolCall(reply: Message, tool: Tool, root: string): acp.ToolCall {
  const { tool_call_id, title, kind, status, input, output, paths = [], diffs = [] } = tool
  return {
    toolCallId: toolCallId(reply, tool_call_id),
    title,
    kind,
    status: status === 'running' ? 'in_progress' : status,
    rawInput: input,
    locations: paths.map((file) => ({ path: path.resolve(root, file) })),
    content: [...diffs.map((diff) => diffContent(diff, root)), ...(output ? [textContent(fenced(output))] : [])],
  }
}
