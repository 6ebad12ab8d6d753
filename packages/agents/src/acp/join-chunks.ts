import type { AnyMessage } from '@agentclientprotocol/sdk'
import { z } from 'zod'

/** Strict, so that a chunk which carries anything besides its text stays as it is. */
const PlainChunk = z.strictObject({
  jsonrpc: z.literal('2.0'),
  method: z.literal('session/update'),
  params: z.strictObject({
    sessionId: z.string(),
    update: z.strictObject({
      sessionUpdate: z.enum(['agent_message_chunk', 'agent_thought_chunk']),
      messageId: z.string().nullish(),
      content: z.strictObject({ type: z.literal('text'), text: z.string() }),
    }),
  }),
})
type PlainChunk = z.infer<typeof PlainChunk>

/**
 * Joins neighbouring chunks of text that arrived together, since the SDK's checks of a message cost several times its
 * parsing. The last of each run stays apart: an agent that fails gives the cause as a chunk of its own.
 */
export function joinChunks(messages: AnyMessage[]): AnyMessage[] {
  if (messages.length < 3) return messages
  const chunks = messages.map((message) => PlainChunk.safeParse(message).data)
  const joined: AnyMessage[] = []
  let run: PlainChunk | null = null
  for (const [at, message] of messages.entries()) {
    const [chunk, next] = [chunks[at], chunks[at + 1]]
    if (!chunk || !next || !isSameStream(chunk, next)) {
      joined.push(message)
      run = null
    } else if (run) {
      run.params.update.content.text += chunk.params.update.content.text
    } else {
      run = chunk
      joined.push(run)
    }
  }
  return joined
}

function isSameStream({ params: one }: PlainChunk, { params: other }: PlainChunk): boolean {
  return (
    one.sessionId === other.sessionId &&
    one.update.sessionUpdate === other.update.sessionUpdate &&
    one.update.messageId === other.update.messageId
  )
}
