import {
  type ContextMessage,
  cutToTokens,
  type Replay,
  type SettledCall,
  tokensOf,
  tokensOfMessages,
} from '@tenuto/agents'
import { fairShare, readSlash, senderOf } from '@tenuto/contracts'
import { type Entry, recordOf } from './entries.ts'

/** Of another agent's tool call, the reader needs to know what it was more than what it gave. */
const FOREIGN_CALL_TOKENS = 150
const NO_RESULT =
  'The turn ended before this call gave a result. It may have run in part, so check before you repeat it.'
const SMALLEST_OUTPUT = 40

/** A part of a request that is kept or cut as one. */
export interface Block {
  messages: ContextMessage[]
  tokens: number
  /** The same in at most `tokens`. */
  cut(tokens: number): ContextMessage[]
}

export function textBlock(text: string, note?: string): Block {
  return blockOf(said(text), (tokens) => cutText(text, tokens, note))
}

/** The reader's own steps stay tool calls and results, as it made them. Everyone else's turns are records. */
export function viewOf(entry: Entry, reader: string): Block {
  const note = `[… cut to fit; history_expand gives all of ${entry.messageId} …]`
  const isOwn = entry.agent === reader && !entry.isCommand && !entry.isOthers
  const record = (): string => recordOf(entry, (text) => cutToTokens(text, FOREIGN_CALL_TOKENS))
  if (!isOwn) return textBlock(entry.text || entry.tools.length > 0 || entry.ending ? record() : '', note)
  if (entry.role === 'user') {
    const sender = senderOf(entry.origin)
    const text = [
      entry.preamble,
      sender && fromLine(sender),
      readSlash(entry.text)?.name === 'compact' ? '' : entry.text,
    ]
      .filter(Boolean)
      .join('\n\n')
    const messages: ContextMessage[] = text ? [{ role: 'user', text, images: entry.images }] : []
    const imagesNote = entry.images.length > 0 ? '(The images did not fit.)\n\n' : ''
    return blockOf(messages, (tokens) => cutText(imagesNote + text, tokens, note))
  }
  const calls = entry.tools.flatMap(settledCall)
  const step = (shown: SettledCall[], replay?: Replay): ContextMessage[] => [
    ...(entry.text.trim() || shown.length > 0
      ? [{ role: 'assistant' as const, text: entry.text.trimStart(), calls: shown, replay }]
      : []),
    ...said(entry.ending ?? ''),
  ]
  return blockOf(step(calls, entry.replay), (tokens) => {
    // Signed reasoning cannot be cut, so it stays whole or goes.
    const replay = (entry.replay?.tokens ?? 0) <= tokens / 2 ? entry.replay : undefined
    const spare =
      tokens -
      tokensOfMessages(
        step(
          calls.map((call) => ({ ...call, output: '' })),
          replay,
        ),
      )
    if (calls.length === 0 && spare >= 0) return step(calls, replay)
    if (calls.length === 0 || spare < SMALLEST_OUTPUT * calls.length) return cutText(record(), tokens, note)
    const each = fairShare(
      calls.map(({ output }) => tokensOf(output)),
      spare,
    )
    return step(
      calls.map((call) => ({ ...call, output: cutToTokens(call.output, each, note) })),
      replay,
    )
  })
}

/** Stands ahead of a message that no person wrote. */
export function fromLine(sender: string): string {
  return `[This message is from ${sender}, not from the user.]`
}

/** All the blocks in at most `tokens`. If they are too many for that, the largest are cut, and all to one size. */
export function fit(blocks: Block[], tokens: number): ContextMessage[] {
  const each = fairShare(
    blocks.map((block) => block.tokens),
    tokens,
  )
  return blocks.flatMap((block) => (block.tokens > each ? block.cut(each) : block.messages))
}

/** A part with no step is not the model's: it is the output of a worktree's set-up. */
function settledCall({ tool_call_id, name, input, output, status, step }: Entry['tools'][number]): SettledCall[] {
  if (step === undefined || !name) return []
  const failed = status !== 'completed'
  return [{ id: tool_call_id, name, input: input ?? {}, output: output || (failed ? NO_RESULT : '(Done.)'), failed }]
}

function blockOf(messages: ContextMessage[], cut: Block['cut']): Block {
  return { messages, tokens: tokensOfMessages(messages), cut }
}

function said(text: string): ContextMessage[] {
  return text ? [{ role: 'user', text, images: [] }] : []
}

function cutText(text: string, tokens: number, note?: string): ContextMessage[] {
  return said(cutToTokens(text, tokens - tokensOfMessages(said(' ')), note))
}
