import type { Usage } from '@tenuto/contracts'
import type { LanguageModelUsage } from 'ai'
import type { ModelChoice } from '../providers.ts'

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
