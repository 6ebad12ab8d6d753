import type { ModelMessage, ToolResultPart, UserContent } from 'ai'
import type { ContextMessage, SettledCall } from '../history.ts'
import type { ModelReply } from './call.ts'

/** This turn's replies by the id of their first call. Providers want their signed reasoning back within a turn. */
export type Replies = Map<string, ModelReply>

export function toModelMessages(context: ContextMessage[], replies: Replies): ModelMessage[] {
  return joinNeighbours(context).flatMap((message): ModelMessage[] => {
    if (message.role === 'user') return [{ role: 'user', content: userContent(message) }]
    const { text, calls } = message
    const reply = replies.get(calls[0]?.id ?? '')
    const asked = calls.map(({ id, name, input }, index) => ({
      type: 'tool-call' as const,
      toolCallId: id,
      toolName: name,
      input,
      providerOptions: reply?.calls[index]?.metadata,
    }))
    const said = text.trim() ? [{ type: 'text' as const, text }] : []
    const assistant: ModelMessage = { role: 'assistant', content: [...(reply?.thoughts ?? []), ...said, ...asked] }
    return calls.length > 0 ? [assistant, { role: 'tool', content: calls.map(resultOf) }] : [assistant]
  })
}

/** Each call and its result as words, for an API that takes neither in a request that offers no tools. */
export function retellCalls(context: ContextMessage[]): ContextMessage[] {
  return context.flatMap((message): ContextMessage[] => {
    if (message.role === 'user' || message.calls.length === 0) return [message]
    const told = message.calls.map(
      ({ name, input, output, failed }) =>
        `[Your call of ${name} ${JSON.stringify(input)} ${failed ? 'failed' : 'gave'}:]\n${output}`,
    )
    const results: ContextMessage = { role: 'user', text: told.join('\n\n'), images: [] }
    return message.text.trim() ? [{ ...message, calls: [] }, results] : [results]
  })
}

/** Mistral's models refuse a user's message straight after a result, which is how a stopped turn ends. */
export function answerResults(context: ContextMessage[]): ContextMessage[] {
  return context.flatMap((message, index): ContextMessage[] => {
    const isUnanswered = message.role === 'assistant' && message.calls.length > 0 && context[index + 1]?.role === 'user'
    return isUnanswered ? [message, { role: 'assistant', text: 'I have those results.', calls: [] }] : [message]
  })
}

/** The chat templates of many local models refuse two user messages in a row. */
function joinNeighbours(context: ContextMessage[]): ContextMessage[] {
  const joined: ContextMessage[] = []
  for (const message of context) {
    const last = joined.at(-1)
    if (last?.role === 'user' && message.role === 'user') {
      const images = [...last.images, ...message.images]
      joined[joined.length - 1] = { role: 'user', text: `${last.text}\n\n${message.text}`, images }
    } else joined.push(message)
  }
  return joined
}

function userContent({ text, images }: ContextMessage & { role: 'user' }): UserContent {
  if (images.length === 0) return text
  return [
    ...images.map(({ data, mediaType }) => ({ type: 'image' as const, image: data, mediaType })),
    { type: 'text', text },
  ]
}

function resultOf({ id, name, output, failed }: SettledCall): ToolResultPart {
  const type = failed ? 'error-text' : 'text'
  return { type: 'tool-result', toolCallId: id, toolName: name, output: { type, value: output } }
}
