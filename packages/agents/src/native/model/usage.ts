import type { Usage } from '@tenuto/contracts'
import type { LanguageModelUsage } from 'ai'
import { z } from 'zod'
import type { ModelChoice } from '../providers.ts'

const Figure = z.number().optional().catch(undefined)

/** What chat servers report beyond OpenAI's fields: DeepSeek, Moonshot, LiteLLM and OpenRouter, in that order. */
const Reported = z
  .object({ prompt_cache_hit_tokens: Figure, cached_tokens: Figure, cache_creation_input_tokens: Figure, cost: Figure })
  .catch({})

/** The input includes what was read from a cache and what was written to one. A cost is never guessed. */
export function usageOf({ id, provider }: ModelChoice, usage: LanguageModelUsage): Usage {
  const reported = Reported.parse(usage.raw)
  const { inputTokens, outputTokens, inputTokenDetails: details } = usage
  const read =
    details.cacheReadTokens || (reported.prompt_cache_hit_tokens ?? reported.cached_tokens ?? details.cacheReadTokens)
  const counts = { input_tokens: inputTokens, output_tokens: outputTokens, cached_tokens: read }
  const prices = provider.prices?.[id]
  if (!prices) return { ...counts, cost_usd: reported.cost }
  const { input, output, cache_read = input, cache_write = input } = prices
  const written = details.cacheWriteTokens ?? reported.cache_creation_input_tokens ?? 0
  const fresh = (inputTokens ?? 0) - (read ?? 0) - written
  const microdollars = fresh * input + (read ?? 0) * cache_read + written * cache_write + (outputTokens ?? 0) * output
  return { ...counts, cost_usd: microdollars / 1e6 }
}
