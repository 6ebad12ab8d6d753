import type { Readable, Writable } from 'node:stream'
import type { AnyMessage, Stream } from '@agentclientprotocol/sdk'
import { z } from 'zod'
import { readJsonLines } from '../json-lines.ts'
import { joinChunks } from './join-chunks.ts'

interface StreamListener {
  /** A line that was no message of the protocol, or an update of a kind that Tenuto does not show. */
  onSkipped(start: string): void
  onOversized(): void
  /** It also wants the user's own words, which an agent sends when it replays a session. */
  takesReplay?: boolean
  /** Nothing more is read until it resolves. */
  room?(): Promise<void> | undefined
}

const Envelope = z.union([
  z.object({ method: z.string() }),
  z.object({ id: z.union([z.string(), z.number()]), jsonrpc: z.literal('2.0') }),
])
const Update = z.object({ params: z.object({ update: z.object({ sessionUpdate: z.string() }) }) })
const SHOWN_UPDATES = new Set([
  'agent_message_chunk',
  'agent_thought_chunk',
  'tool_call',
  'tool_call_update',
  'plan',
  'available_commands_update',
  'current_mode_update',
  'config_option_update',
  'usage_update',
  'session_info_update',
  'notice',
])

/**
 * An agent's stdio as messages. The SDK's own reader answers a banner with an error, ends the connection at a long
 * line and reads without bound; this one skips such lines and reads only as fast as messages are handled.
 */
export function messageStream(stdin: Writable, stdout: Readable, listener: StreamListener): Stream {
  const messages = readMessages(stdout, listener)
  return {
    writable: new WritableStream({ write: (message) => void stdin.write(`${JSON.stringify(message)}\n`) }),
    readable: new ReadableStream({
      async pull(controller): Promise<void> {
        const next = await messages.next()
        if (next.done) controller.close()
        else controller.enqueue(next.value)
      },
      cancel: () => void stdout.destroy(),
    }),
  }
}

async function* readMessages(stream: Readable, listener: StreamListener): AsyncGenerator<AnyMessage> {
  const skip = (line: string): [] => {
    listener.onSkipped(line.slice(0, 200))
    return []
  }
  for await (const lines of readJsonLines(stream, listener.onOversized)) {
    yield* joinChunks(lines.flatMap((line) => parseMessage(line, listener) ?? skip(line)))
    await listener.room?.()
  }
}

function parseMessage(line: string, { takesReplay }: StreamListener): AnyMessage | null {
  // A banner or a broken line with no newline of its own runs into the message after it.
  const value = parseJson(line, line.indexOf('{')) ?? parseJson(line, line.lastIndexOf('{"jsonrpc"'))
  const envelope = Envelope.safeParse(value).data
  if (!envelope) return null
  const isUpdate = 'method' in envelope && envelope.method === 'session/update'
  if (!isUpdate) return value as AnyMessage
  const kind = Update.safeParse(value).data?.params.update.sessionUpdate ?? ''
  return SHOWN_UPDATES.has(kind) || (takesReplay && kind === 'user_message_chunk') ? (value as AnyMessage) : null
}

function parseJson(line: string, start: number): unknown {
  try {
    return start === -1 ? null : JSON.parse(line.slice(start))
  } catch {
    return null
  }
}
