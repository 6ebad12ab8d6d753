import type { PromptAttachment, Replay } from '@tenuto/agents'
import {
  escapeClosingTags,
  isLimitNotice,
  type Part,
  senderOf,
  type TaskKind,
  type TaskOrigin,
  type TaskState,
} from '@tenuto/contracts'
import { isMemoryCall } from '@tenuto/memory'

type ToolPart = Extract<Part, { type: 'tool' }>

const MOST_PATHS = 40

/** A message as the transcript has it. The columns of its task are null for a system or an imported message. */
export interface StoredMessage {
  id: string
  role: 'user' | 'assistant' | 'system'
  /** Who said it, in an imported chat. */
  speaker?: string | null
  parts: Part[]
  created_at: Date
  agent: string | null
  kind: TaskKind | null
  origin?: TaskOrigin | null
  /** The name of its task's user, in a team. */
  user?: string | null
  /** Its task was another user's than the reader's. */
  is_others?: boolean | null
  state: TaskState | null
  changed_paths: string[] | null
}

/**
 * What compaction keeps whole or summarises: a message, or one step of a built-in agent's reply, so that a long turn
 * can be compacted while it runs. A step holds its tool calls together with their results.
 */
export interface Entry {
  messageId: string
  /** Its place in the message, from 0. */
  step: number
  /** It is the last of a message that has ended. */
  closes: boolean
  role: StoredMessage['role']
  speaker?: string | null
  origin?: TaskOrigin | null
  user?: string | null
  /** It is of another user's turn, so it is read as a record, even by the agent that took it. */
  isOthers?: boolean
  agent: string | null
  /** The user's own `!command`, or its output. */
  isCommand: boolean
  at: Date
  text: string
  tools: ToolPart[]
  /** How the turn ended, if it was cut short. */
  ending: string | null
  changedPaths: string[]
  /** What Tenuto told the reading agent ahead of this message. */
  preamble: string | null
  images: PromptAttachment[]
  /** Of a step of the reading agent's own. */
  replay?: Replay
}

/** The same for every reader, and a step that has ended never changes, since summaries are linked to these places. */
export function entriesOf(message: StoredMessage): Entry[] {
  const { id: messageId, role, speaker, origin, agent, created_at: at } = message
  const blank = (step: number): Entry => ({
    ...{ messageId, step, closes: false, role, speaker, origin, agent, isCommand: message.kind === 'command', at },
    ...(message.user && { user: message.user }),
    ...(message.is_others && { isOthers: true }),
    ...{ text: '', tools: [], ending: null, changedPaths: [], preamble: null, images: [] },
  })
  let entry = blank(0)
  const entries = [entry]
  for (const part of message.parts) {
    const text = wordsOf(part, role)
    if (!text && part.type !== 'tool') continue
    const step = entry.tools.at(-1)?.step
    if (step !== undefined && (part.type !== 'tool' || part.step !== step)) {
      entry = blank(entries.length)
      entries.push(entry)
    }
    if (part.type === 'tool') entry.tools.push(message.is_others ? withoutRecall(part) : part)
    else entry.text += text
  }
  entry.closes = role !== 'assistant' || message.state !== 'running'
  if (role === 'assistant' && entry.closes) {
    entry.ending = endingOf(message)
    entry.changedPaths = message.changed_paths ?? []
  }
  return entries
}

/** An entry as something that was said by someone else. `cut` shortens each tool call's input and output. */
export function recordOf(entry: Entry, cut: (text: string) => string = (text) => text): string {
  const calls = entry.tools.map(({ name, title, input, output = '', status }) => {
    const given = input === undefined ? '' : ` ${cut(JSON.stringify(input))}`
    return `[${name ?? title}${given}: ${status}]\n${cut(output)}`.trim()
  })
  const files = entry.changedPaths.length > 0 ? `Files changed: ${listPaths(entry.changedPaths)}` : ''
  const body = [entry.text.trim(), ...calls, entry.ending, files].filter(Boolean).join('\n')
  return `<record from=${JSON.stringify(speakerOf(entry))}>\n${quoted(body)}\n</record>`
}

export function speakerOf({
  role,
  speaker,
  origin,
  user,
  agent,
  isCommand,
}: Pick<Entry, 'role' | 'user' | 'speaker' | 'origin' | 'agent' | 'isCommand'>): string {
  if (speaker) return speaker
  if (role === 'system') return 'event'
  if (isCommand) return role === 'user' ? `${senderOf(origin) ?? user ?? 'the user'} ran a command` : 'its output'
  if (role === 'user') return `${senderOf(origin) ?? user ?? 'user'}${agent ? `, to ${agent}` : ''}`
  return agent ?? 'assistant'
}

export function listPaths(paths: string[]): string {
  const more = paths.length - MOST_PATHS
  return paths.slice(0, MOST_PATHS).join(', ') + (more > 0 ? `, and ${more} more` : '')
}

/** Text that cannot close the tag around it. */
export function quoted(text: string): string {
  return escapeClosingTags(text, 'record', 'summary')
}

function withoutRecall(call: ToolPart): ToolPart {
  if (!isMemoryCall(call)) return call
  return { ...call, input: undefined, output: "(Left out: it was another user's turn.)" }
}

function wordsOf(part: Part, role: Entry['role']): string {
  if (part.type === 'text' || (part.type === 'notice' && role === 'system')) return part.text
  return part.type === 'attachment' ? `\n\n[Attached: ${part.name}]` : ''
}

function endingOf({ state, parts }: StoredMessage): string | null {
  if (state && state !== 'completed') return `(This turn ended as ${state}.)`
  const limit = parts.findLast(isLimitNotice)
  return limit ? `(${limit.text})` : null
}
