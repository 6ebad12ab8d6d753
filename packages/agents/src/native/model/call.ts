import { setTimeout as sleep } from 'node:timers/promises'
import type { TenutoError } from '@tenuto/contracts'
import { jsonSchema, type ModelMessage, streamText } from 'ai'
import { LONGEST_WAIT_MS } from '../../limits/usage-limit.ts'
import CUT_OFF from '../prompts/cut-off.md?raw'
import type { ModelChoice } from '../providers.ts'
import { type CallSettings, connect } from './connect.ts'
import { explainFailure, Refusal } from './failure.ts'
import { learnQuirk, type Quirk } from './quirks.ts'
import { type ModelReply, ReplyReader } from './reply.ts'
import type { ChunkType } from './think-tags.ts'

export interface ToolOffer {
  name: string
  description: string
  /** JSON Schema. */
  parameters: object
}

interface ModelRequest extends Omit<CallSettings, 'quirks'> {
  system: string
  signal: AbortSignal
  tools?: ToolOffer[]
  retries?: number
  /** What earlier calls to this model have shown. This one adds to it. */
  quirks?: Set<Quirk>
  /** The request's size, by estimate. */
  tokens?: number
  onChunk?(type: ChunkType, text: string): void
  /** Anything else that shows the model to be at work. */
  onProgress?(): void
  onRetry?(error: TenutoError, waitMs: number): void
}

const RETRIES = 5
const FIRST_WAIT_MS = 500
const CACHED = { anthropic: { cacheControl: { type: 'ephemeral' } } }

// The SDK would print its warnings among the daemon's own output.
Object.assign(globalThis, { AI_SDK_LOG_WARNINGS: false })

/**
 * One model call, tried again while its failure is transient or shows what to ask for instead. Text that was streamed
 * cannot be taken back, so after a break the model is asked to go on from it.
 */
export async function callModel(choice: ModelChoice, request: ModelRequest): Promise<ModelReply> {
  const { signal, retries = choice.provider.retries ?? RETRIES, quirks = new Set<Quirk>() } = request
  let shown = ''
  for (let failures = 0; ; ) {
    const reader = new ReplyReader(choice, request.onChunk)
    const resumption: ModelMessage[] = [
      { role: 'assistant', content: shown },
      { role: 'user', content: CUT_OFF.trim() },
    ]
    const messages = [...request.messages, ...(shown.trim() ? resumption : [])]
    try {
      const reply = await stream(choice, { ...request, messages, quirks }, reader)
      return { ...reply, text: shown + reply.text }
    } catch (cause) {
      signal.throwIfAborted()
      const { error, transient, retryAfterMs } = explainFailure(cause, choice, request.tokens)
      if (request.onChunk) shown += reader.text
      if (error instanceof Refusal && learnQuirk(quirks, error.words)) continue
      const waitMs = retryAfterMs ?? FIRST_WAIT_MS * 2 ** Math.min(failures, 6) * (1 + Math.random() / 4)
      if (!transient || failures++ >= retries || waitMs > LONGEST_WAIT_MS) throw error
      request.onRetry?.(error, waitMs)
      await sleep(waitMs, undefined, { signal })
    }
  }
}

async function stream(
  choice: ModelChoice,
  request: ModelRequest & CallSettings,
  reader: ReplyReader,
): Promise<ModelReply> {
  const { system, messages, tools = [] } = request
  const offers = tools.map(({ name, description, parameters }) => [
    name,
    { description, inputSchema: jsonSchema(parameters) },
  ])
  const marks = request.cache && choice.provider.api === 'anthropic'
  const marked = (message: ModelMessage, index: number): ModelMessage =>
    marks && index >= messages.length - 3 ? { ...message, providerOptions: CACHED } : message
  const abandoned = new AbortController()
  const { fullStream } = streamText({
    ...(await connect(choice, request)),
    system: { role: 'system', content: system, ...(marks && { providerOptions: CACHED }) },
    messages: messages.map(marked),
    tools: offers.length > 0 ? Object.fromEntries(offers) : undefined,
    maxRetries: 0,
    abortSignal: AbortSignal.any([request.signal, abandoned.signal]),
    // Errors also arrive as parts of the stream.
    onError: () => {},
  })
  try {
    for await (const part of fullStream) {
      request.onProgress?.()
      reader.take(part)
    }
  } finally {
    abandoned.abort()
  }
  request.signal.throwIfAborted()
  return reader.end()
}
