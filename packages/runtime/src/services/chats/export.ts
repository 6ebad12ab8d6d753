import { type Chat, fenced, type Message, type Part, senderOf } from '@tenuto/contracts'

/** In pieces, since a chat may be of any length. */
export async function* exportJson(chat: Chat, messages: AsyncIterable<Message>): AsyncGenerator<string> {
  const head = JSON.stringify({ format: 'tenuto-chat', version: 1, chat, messages: [] }, null, 2)
  yield head.slice(0, -']\n}'.length)
  let comma = ''
  for await (const message of messages) {
    yield `${comma}\n${JSON.stringify(message, null, 2)}`.replaceAll('\n', '\n    ')
    comma = ','
  }
  yield `${comma && '\n  '}]\n}\n`
}

export async function* exportMarkdown(chat: Chat, messages: AsyncIterable<Message>): AsyncGenerator<string> {
  yield `# ${oneLine(chat.title) || 'Untitled chat'}`
  for await (const message of messages)
    yield messageBlocks(message)
      .map((block) => `\n\n${block}`)
      .join('')
  yield '\n'
}

function messageBlocks(message: Message): string[] {
  const blocks = message.parts.map(partBlock)
  if (message.role === 'system') return blocks
  const speaker = message.role === 'user' ? fromWhom(message) : (message.agent ?? 'Assistant')
  const model = message.role === 'assistant' && message.model ? ` (${message.model})` : ''
  const unfinished = message.role === 'assistant' && message.state && message.state !== 'completed'
  const ending = unfinished ? [quote(`This turn is ${message.state}. ${message.error?.message ?? ''}`)] : []
  return [`## ${speaker}${model}, ${message.created_at}`, ...blocks, ...ending]
}

function fromWhom({ origin, actor }: Message): string {
  const sender = senderOf(origin)
  return sender ? `From ${sender}` : oneLine(actor?.name ?? 'You')
}

function partBlock(part: Part): string {
  switch (part.type) {
    case 'text':
      return part.text.trimEnd()
    case 'reasoning':
      return quote(`Reasoning: ${part.text}`)
    case 'tool':
      return `**Tool, ${part.status}:** ${oneLine(part.title)}${part.output ? `\n\n${fenced(part.output)}` : ''}`
    case 'plan':
      return part.entries
        .map((entry) => `- [${entry.status === 'completed' ? 'x' : ' '}] ${oneLine(entry.text)}`)
        .join('\n')
    case 'permission': {
      const chosen = part.options.find((option) => option.id === part.resolution?.option_id)
      const answer = part.resolution?.answers?.flat().join(', ') ?? chosen?.name ?? 'not answered'
      return `**Asked:** ${oneLine(part.title)} (${oneLine(answer)})`
    }
    case 'notice':
      return quote(part.text)
    case 'attachment':
      return `**Attached:** ${oneLine(part.name)}`
  }
}

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim()
const quote = (text: string): string => text.trim().replace(/^/gm, '> ')
