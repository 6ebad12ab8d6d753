import { setTimeout as sleep } from 'node:timers/promises'
import { type ProviderConfig, TenutoError, type Usage } from '@tenuto/contracts'
import {
  type AssistantContent,
  type FinishReason,
  type JSONValue,
  jsonSchema,
  type LanguageModel,
  type LanguageModelUsage,
  type ModelMessage,
  type ProviderMetadata,
  streamText,
  type TextStreamPart,
  type ToolSet,
} from 'ai'
import CUT_OFF from '../prompts/cut-off.md?raw'
import type { ModelChoice } from '../providers.ts'
import { explainFailure } from './failure.ts'

export interface ToolOffer {
  name: string
  description: string
  /** JSON Schema. */
  parameters: object
}

export interface ModelRequest {
  system: string
  messages: ModelMessage[]
  signal: AbortSignal
  tools?: ToolOffer[]
  maxTokens?: number
  retries?: number
  effort?: ProviderConfig['reasoning']
  /** Marks the prefix for the APIs that cache only what is marked. */
  cache?: boolean
  onChunk?(type: 'delta' | 'reasoning_delta', text: string): void
  /** Anything else that shows the model to be at work. */
  onProgress?(): void
  onRetry?(error: TenutoError, waitMs: number): void
}

export type Thought = Extract<Exclude<AssistantContent, string>[number], { type: 'reasoning' }>

export interface ModelReply {
  text: string
  /** With the signatures that a provider wants back along with the results of the calls. */
  thoughts: Thought[]
  /** Not validated. `input` is the raw text where that was not JSON. */
  calls: { name: string; input: unknown; metadata?: ProviderMetadata }[]
  usage: Usage
  finish: FinishReason | null
}

const RETRIES = 5
const FIRST_WAIT_MS = 500
/** A provider that asks for a longer wait than this is not waited for. */
const LONGEST_WAIT_MS = 5 * 60_000
const CACHED = { anthropic: { cacheControl: { type: 'ephemeral' } } }

// The SDK would print its warnings among the daemon's own output.
Object.assign(globalThis, { AI_SDK_LOG_WARNINGS: false })

type Options = Record<string, JSONValue | undefined>

interface CallOptions {
  effort?: ProviderConfig['reasoning']
  cache?: boolean
}

interface Connection {
  model: LanguageModel
  providerOptions: Record<string, Options>
}

/**
 * One model call, tried again while its failure is transient. Text that was streamed cannot be taken back, so
 * after a break the model is asked to go on from it.
 */
export async function callModel(choice: ModelChoice, request: ModelRequest): Promise<ModelReply> {
  const { signal, retries = choice.provider.retries ?? RETRIES } = request
  let shown = ''
  for (let attempt = 0; ; attempt++) {
    const reply: ModelReply = { text: '', thoughts: [], calls: [], usage: {}, finish: null }
    const resumption: ModelMessage[] = [
      { role: 'assistant', content: shown },
      { role: 'user', content: CUT_OFF.trim() },
    ]
    try {
      await stream(choice, { ...request, messages: [...request.messages, ...(shown.trim() ? resumption : [])] }, reply)
      return { ...reply, text: shown + reply.text }
    } catch (cause) {
      signal.throwIfAborted()
      const { error, transient, retryAfterMs } = explainFailure(cause, choice)
      const waitMs = retryAfterMs ?? FIRST_WAIT_MS * 2 ** Math.min(attempt, 6) * (1 + Math.random() / 4)
      if (!transient || attempt >= retries || waitMs > LONGEST_WAIT_MS) throw error
      if (request.onChunk) shown += reply.text
      request.onRetry?.(error, waitMs)
      await sleep(waitMs, undefined, { signal })
    }
  }
}

/** Fills `reply` as it goes, so that the caller knows how far a broken stream came. */
async function stream(choice: ModelChoice, request: ModelRequest, reply: ModelReply): Promise<void> {
  const { system, messages, tools = [], cache } = request
  const offers = tools.map(({ name, description, parameters }) => [
    name,
    { description, inputSchema: jsonSchema(parameters) },
  ])
  const marked = (message: ModelMessage, index: number): ModelMessage =>
    cache && index >= messages.length - 3 ? { ...message, providerOptions: CACHED } : message
  const abandoned = new AbortController()
  const { fullStream } = streamText({
    ...(await connect(choice, request)),
    system: { role: 'system', content: system, ...(cache && { providerOptions: CACHED }) },
    messages: messages.map(marked),
    tools: offers.length > 0 ? Object.fromEntries(offers) : undefined,
    maxOutputTokens: request.maxTokens,
    maxRetries: 0,
    abortSignal: AbortSignal.any([request.signal, abandoned.signal]),
    // Errors also arrive as parts of the stream.
    onError: () => {},
  })
  const thoughts = new Map<string, Thought>()
  try {
    for await (const part of fullStream) {
      if (part.type === 'finish-step') reply.usage = usageOf(choice, part.usage)
      take(part, request, reply, thoughts)
    }
  } finally {
    abandoned.abort()
  }
  request.signal.throwIfAborted()
  if (reply.finish === null) throw new Error('the reply broke off')
  reply.thoughts = [...thoughts.values()]
}

function take(
  part: TextStreamPart<ToolSet>,
  request: ModelRequest,
  reply: ModelReply,
  thoughts: Map<string, Thought>,
): void {
  request.onProgress?.()
  switch (part.type) {
    case 'error':
      throw part.error
    case 'text-delta':
      reply.text += part.text
      request.onChunk?.('delta', part.text)
      break
    case 'reasoning-start':
    case 'reasoning-delta':
    case 'reasoning-end': {
      const known = thoughts.get(part.id)
      const more = part.type === 'reasoning-delta' ? part.text : ''
      const providerOptions = part.providerMetadata ?? known?.providerOptions
      thoughts.set(part.id, { type: 'reasoning', text: (known?.text ?? '') + more, providerOptions })
      if (more) request.onChunk?.('reasoning_delta', more)
      break
    }
    case 'tool-call':
      reply.calls.push({ name: part.toolName, input: part.input, metadata: part.providerMetadata })
      break
    case 'finish': {
      // A stream that is closed early also ends this way, with no reason of the provider's own.
      const isWhole = part.finishReason !== 'error' && (part.finishReason !== 'other' || part.rawFinishReason)
      reply.finish = isWhole ? part.finishReason : null
    }
  }
}

export function usageOf(choice: ModelChoice, usage: LanguageModelUsage): Usage {
  return {
    input_tokens: usage.inputTokens,
    output_tokens: usage.outputTokens,
    cached_tokens: usage.inputTokenDetails.cacheReadTokens,
    cost_usd: costOf(choice, usage),
  }
}

/** By the user's prices, or else as the provider reports it, which OpenRouter does. It is never guessed. */
function costOf({ id, provider }: ModelChoice, usage: LanguageModelUsage): number | undefined {
  const prices = provider.prices?.[id]
  if (!prices) return typeof usage.raw?.cost === 'number' ? usage.raw.cost : undefined
  const { input, output, cache_read = input, cache_write = input } = prices
  const { inputTokens = 0, outputTokens = 0 } = usage
  const { cacheReadTokens = 0, cacheWriteTokens = 0 } = usage.inputTokenDetails
  const fresh = inputTokens - cacheReadTokens - cacheWriteTokens
  return (fresh * input + cacheReadTokens * cache_read + cacheWriteTokens * cache_write + outputTokens * output) / 1e6
}

/** The SDK's model for a choice, with the options that its API needs. Only that API's package is loaded. */
export async function connect({ id, provider }: ModelChoice, { effort, cache }: CallOptions): Promise<Connection> {
  if (provider.api_key_env && provider.key === null) {
    const remedy = 'Set it where the daemon starts, then run `tenuto restart`.'
    const message = `The provider ${provider.name} needs a key, and ${provider.api_key_env} is not set. ${remedy}`
    throw new TenutoError('agent_auth_required', message)
  }
  // Given no key, the SDK would take the usual one from the environment and send it to this address.
  const settings = { baseURL: provider.base_url, apiKey: provider.key ?? 'none' }
  const own = provider.options as Options | undefined
  switch (provider.api) {
    case 'anthropic': {
      const { createAnthropic } = await import('@ai-sdk/anthropic')
      const thinking = effort && { thinking: { type: 'adaptive' }, effort }
      return { model: createAnthropic(settings)(id), providerOptions: { anthropic: { ...thinking, ...own } } }
    }
    case 'openai-responses': {
      const { createOpenAI } = await import('@ai-sdk/openai')
      const thinking = effort && { reasoningEffort: effort, reasoningSummary: 'auto', forceReasoning: true }
      // Each request carries the whole context, so nothing is left with the provider.
      const openai = { store: false, strictJsonSchema: false, ...thinking, ...own }
      return { model: createOpenAI(settings).responses(id), providerOptions: { openai } }
    }
    case 'openai-chat': {
      const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible')
      const apiKey = provider.key ?? undefined
      const model = createOpenAICompatible({ ...settings, apiKey, name: 'chat', includeUsage: true })(id)
      // Under OpenRouter's name for it, Claude caches nothing unless the request asks.
      const caching = cache && id.startsWith('anthropic/') && { cache_control: { type: 'ephemeral' } }
      return { model, providerOptions: { chat: { reasoningEffort: effort, ...caching, ...own } } }
    }
  }
}
