// Chat completions have no standard for reasoning. Each server or router attaches fields of its own to a message or a
// call, and takes them back under the same names.
import type { MetadataExtractor } from '@ai-sdk/openai-compatible'
import type { JSONValue } from 'ai'
import { z } from 'zod'
import { isGemini } from '../providers.ts'
import type { Quirk } from './quirks.ts'

type Fields = Record<string, JSONValue | undefined>

const ECHOED = /reasoning|thinking|thought|signature|extra_content|provider_specific/
/** In a list of blocks, these arrive in pieces. */
const STREAMED = ['text', 'summary', 'thinking']
/** What Google documents for a call that Gemini did not sign, such as another model's. */
const UNSIGNED = { google: { thought_signature: 'skip_thought_signature_validator' } }
const NO_REASONING = '(not recorded)'

const Call = z.looseObject({ id: z.string().nullish(), index: z.number().nullish() })
const Chunk = z.object({
  choices: z.array(z.object({ delta: z.looseObject({ tool_calls: z.array(Call).nullish() }) })),
})

/** Gathers a stream's fields: the message's under `openaiCompatible`, and each call's under `calls`, by its id. */
export const chatFields: MetadataExtractor = {
  extractMetadata: async () => undefined,
  createStreamExtractor() {
    const message: Fields = {}
    const calls = new Map<string, Fields>()
    const ids = new Map<number, string>()
    return {
      processChunk(chunk: unknown): void {
        const delta = Chunk.safeParse(chunk).data?.choices[0]?.delta
        gather(message, delta ?? {})
        for (const call of delta?.tool_calls ?? []) {
          const id = call.id || ids.get(call.index ?? 0) || ''
          ids.set(call.index ?? 0, id)
          calls.set(id, gather(calls.get(id) ?? {}, call))
        }
      },
      buildMetadata: () => ({ openaiCompatible: message, calls: Object.fromEntries(calls) }),
    }
  },
}

function gather(fields: Fields, delta: object): Fields {
  for (const [name, more] of Object.entries(delta as Fields)) {
    if (more && ECHOED.test(name)) fields[name] = joined(fields[name], more)
  }
  return fields
}

function joined(known: JSONValue | undefined, more: JSONValue): JSONValue {
  if (typeof known === 'string' && typeof more === 'string') return known + more
  if (isRecord(known) && isRecord(more)) return { ...known, ...more }
  if (!Array.isArray(more)) return more
  const blocks = Array.isArray(known) ? known : []
  for (const block of more) {
    const last = blocks.at(-1)
    if (isRecord(last) && isRecord(block) && continues(last, block)) extend(last, block)
    else blocks.push(block)
  }
  return blocks
}

/** A block ends with its signature, and an encrypted one comes whole. */
function continues(last: Fields, block: Fields): boolean {
  return last.type === block.type && last.index === block.index && !last.signature && !last.data
}

function extend(block: Fields, piece: Fields): void {
  for (const [name, more] of Object.entries(piece)) {
    if (more) block[name] = STREAMED.includes(name) ? `${block[name] ?? ''}${more}` : more
  }
}

function isRecord(value: JSONValue | undefined): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

interface WireMessage {
  [field: string]: unknown
  tool_calls?: Record<string, unknown>[]
}

/** A request's body as its server takes it. Steps that another model made lack the fields that this one demands. */
export function fitBody(body: Record<string, unknown>, id: string, quirks: Set<Quirk>): Record<string, unknown> {
  const needsReasoning = quirks.has('needs_reasoning') || /deepseek|kimi/i.test(id)
  const needsSignatures = quirks.has('needs_signatures') || (isGemini(id) && !/gemini-[12]\b/.test(id))
  const fit = (given: WireMessage): WireMessage => {
    if (given.role !== 'assistant') return given
    if (quirks.has('no_echo')) return { ...plain(given), tool_calls: given.tool_calls?.map(plain) }
    const message = needsSignatures ? signed(given) : given
    if (!needsReasoning || message.reasoning_content) return message
    return { ...message, reasoning_content: message.reasoning ?? (message.tool_calls ? NO_REASONING : '') }
  }
  const limit = quirks.has('completion_tokens') && { max_tokens: undefined, max_completion_tokens: body.max_tokens }
  return { ...body, ...limit, messages: (body.messages as WireMessage[]).map(fit) }
}

/** Of parallel calls, Gemini signs only the first. */
function signed(message: WireMessage): WireMessage {
  const [first, ...others] = message.tool_calls ?? []
  if (!first || message.reasoning_details || Object.keys(first).some((name) => ECHOED.test(name))) return message
  return { ...message, tool_calls: [{ ...first, extra_content: UNSIGNED }, ...others] }
}

function plain(fields: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !ECHOED.test(name)))
}
