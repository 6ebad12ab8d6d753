import { randomUUID } from 'node:crypto'
import type { Usage } from '@tenuto/contracts'
import type { FinishReason, ProviderMetadata, TextStreamPart, ToolSet } from 'ai'
import type { Replay, ReplayPart } from '../history.ts'
import type { ModelChoice } from '../providers.ts'
import { tokensOf } from '../tokens.ts'
import { type ChunkType, ThinkTags } from './think-tags.ts'
import { usageOf } from './usage.ts'

export interface ModelReply {
  text: string
  /** Not validated. `input` is the raw text where that was not JSON. */
  calls: { name: string; input: unknown }[]
  /** Null if the provider attached nothing that it wants back. */
  replay: Replay | null
  usage: Usage
  finish: FinishReason
}

/** An id of another form holds something that its server reads back: Kimi's a tool's name, LiteLLM's a signature. */
const PLAIN_ID = /^[\w-]{0,64}$/

/** Puts a reply together from the parts of its stream. */
export class ReplyReader {
  /** So far, which tells how far a broken stream came. */
  text = ''
  readonly #calls: ModelReply['calls'] = []
  readonly #parts = new Map<string, ReplayPart>()
  readonly #tags = new ThinkTags((type, text) => this.#show(type, text))
  #thought = ''
  #reasoningTokens = 0
  #metadata: ProviderMetadata = {}
  #usage: Usage = {}
  #finish: FinishReason | null = null

  constructor(
    private readonly choice: ModelChoice,
    private readonly onChunk?: (type: ChunkType, text: string) => void,
  ) {}

  take(part: TextStreamPart<ToolSet>): void {
    switch (part.type) {
      case 'error':
        throw part.error
      case 'text-start':
      case 'text-delta':
      case 'text-end':
        this.#parts.set('text', { type: 'text', options: part.providerMetadata ?? this.#parts.get('text')?.options })
        if (part.type === 'text-delta') this.#tags.write(part.text)
        break
      case 'reasoning-start':
      case 'reasoning-delta':
      case 'reasoning-end':
        this.#reason(`reasoning ${part.id}`, part.type === 'reasoning-delta' ? part.text : '', part.providerMetadata)
        break
      case 'tool-call':
        this.#calls.push({ name: part.toolName, input: part.input })
        this.#parts.set(`call ${this.#calls.length}`, {
          type: 'call',
          id: part.toolCallId,
          options: part.providerMetadata,
        })
        break
      case 'finish-step':
        this.#usage = usageOf(this.choice, part.usage)
        this.#reasoningTokens = part.usage.outputTokenDetails.reasoningTokens ?? 0
        this.#metadata = part.providerMetadata ?? {}
        break
      case 'finish': {
        // A stream that is closed early also ends this way, with no reason of the provider's own.
        const isWhole = part.finishReason !== 'error' && (part.finishReason !== 'other' || part.rawFinishReason)
        this.#finish = isWhole ? part.finishReason : null
      }
    }
  }

  /** Throws if the stream ended before the reply did. */
  end(): ModelReply {
    if (this.#finish === null) throw new Error('the reply broke off')
    this.#tags.flush()
    return { text: this.text, calls: this.#calls, replay: this.#replay(), usage: this.#usage, finish: this.#finish }
  }

  #reason(key: string, more: string, options: ProviderMetadata | undefined): void {
    const known = this.#parts.get(key)
    const text = (known?.type === 'reasoning' ? known.text : '') + more
    this.#parts.set(key, { type: 'reasoning', text, options: options ?? known?.options })
    if (more) this.#show('reasoning_delta', more)
  }

  #show(type: ChunkType, text: string): void {
    if (type === 'delta') this.text += text
    else this.#thought += text
    this.onChunk?.(type, text)
  }

  #replay(): Replay | null {
    const given = [...this.#parts.values()]
    const { parts, options } =
      this.choice.provider.api === 'openai-chat' ? ofChat(given, this.#metadata) : { parts: given, options: undefined }
    const lead = this.#tags.tagged || undefined
    const matters = (part: ReplayPart): boolean =>
      part.type === 'reasoning' || part.options !== undefined || (part.type === 'call' && !PLAIN_ID.test(part.id))
    if (!options && !lead && !parts.some(matters)) return null
    const tokens = Math.max(this.#reasoningTokens, tokensOf(this.#thought))
    return { id: randomUUID(), model: this.choice.ref, tokens, parts, options, lead }
  }
}

/** In chat completions, reasoning belongs to the message, and is whole only at the stream's end. */
function ofChat(given: ReplayPart[], metadata: ProviderMetadata): Pick<Replay, 'parts' | 'options'> {
  const { openrouter, openaiCompatible, calls } = metadata
  const details = openrouter?.reasoning_details
  const parts = given.flatMap((part): ReplayPart[] => {
    if (part.type !== 'call') return part.type === 'text' || openrouter ? [{ ...part, options: undefined }] : []
    // The SDK reports Gemini's signature under the provider's name, and reads it back from `google`.
    const fields = calls?.[part.id] as ProviderMetadata[string] | undefined
    return [{ ...part, options: filled({ google: part.options?.chat, openaiCompatible: fields }) }]
  })
  const hasDetails = Array.isArray(details) && details.length > 0
  return { parts, options: filled({ openaiCompatible, openrouter: hasDetails ? { reasoning_details: details } : {} }) }
}

function filled(options: Partial<ProviderMetadata>): ProviderMetadata | undefined {
  const entries = Object.entries(options).filter(([, fields]) => Object.keys(fields ?? {}).length > 0)
  return entries.length > 0 ? (Object.fromEntries(entries) as ProviderMetadata) : undefined
}
