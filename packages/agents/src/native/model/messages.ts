import type { AssistantContent, ModelMessage, ToolResultPart, UserContent } from 'ai'
import type { ContextMessage, Replay, ReplayPart, SettledCall } from '../history.ts'

type Step = ContextMessage & { role: 'assistant' }

/** `goesBack` tells which steps are sent with what their provider attached. */
export function toModelMessages(context: ContextMessage[], goesBack: (replay: Replay) => boolean): ModelMessage[] {
  const usedIds = new Set<string>()
  return joinNeighbours(context).flatMap((message): ModelMessage[] => {
    if (message.role === 'user') return [{ role: 'user', content: userContent(message) }]
    return stepMessages(message, message.replay && goesBack(message.replay) ? message.replay : undefined, usedIds)
  })
}

/** A signature can name its call, so a replayed call has the provider's id, unless the server has repeated that. */
function stepMessages(step: Step, replay: Replay | undefined, usedIds: Set<string>): ModelMessage[] {
  const parts: ReplayPart[] = replay?.parts ?? step.calls.map(({ id }) => ({ type: 'call', id }))
  const ordered: ReplayPart[] = parts.some(({ type }) => type === 'text') ? parts : withText(parts)
  const text = (replay?.lead ?? '') + step.text
  const content: Exclude<AssistantContent, string> = []
  const results: ToolResultPart[] = []
  for (const { options: providerOptions, ...part } of ordered) {
    const call = step.calls[results.length]
    if (part.type === 'reasoning') content.push({ ...part, providerOptions })
    if (part.type === 'text' && text.trim()) content.push({ type: 'text', text, providerOptions })
    if (part.type !== 'call' || !call) continue
    const id = part.id && !usedIds.has(part.id) ? part.id : call.id
    usedIds.add(id)
    content.push({ type: 'tool-call', toolCallId: id, toolName: call.name, input: call.input, providerOptions })
    results.push(resultOf({ ...call, id }))
  }
  const assistant: ModelMessage = { role: 'assistant', content, providerOptions: replay?.options }
  return results.length > 0 ? [assistant, { role: 'tool', content: results }] : [assistant]
}

/** With a place for the text, ahead of the calls. */
function withText(parts: ReplayPart[]): ReplayPart[] {
  const firstCall = parts.findIndex(({ type }) => type === 'call')
  return parts.toSpliced(firstCall < 0 ? parts.length : firstCall, 0, { type: 'text' })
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
    return message.text.trim() ? [{ role: 'assistant', text: message.text, calls: [] }, results] : [results]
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
