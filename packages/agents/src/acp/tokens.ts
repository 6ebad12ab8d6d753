import type { Usage } from '@tenuto/contracts'
import { z } from 'zod'

const Count = z
  .number()
  .nonnegative()
  .nullish()
  .transform((count) => count ?? 0)
const Tokens = z.object({
  inputTokens: Count,
  outputTokens: Count,
  thoughtTokens: Count,
  cachedReadTokens: Count,
  cachedWriteTokens: Count,
  totalTokens: z.number().nullish(),
})
const Quota = z.object({ quota: z.object({ token_count: z.object({ input_tokens: Count, output_tokens: Count }) }) })

/** Usage is not yet in the stable protocol, so each agent has its own place for it. */
const Reported = z.union([
  z.object({ usage: Tokens }).transform(({ usage }) => usageOf(usage)),
  z.object({ _meta: Quota }).transform(({ _meta }): Usage => _meta.quota.token_count),
])

/** The tokens that a response or a chunk's `_meta` reports, if any. */
export function tokensIn(message: unknown): Usage | undefined {
  return Reported.safeParse(message).data
}

/** claude and codex leave cached tokens out of the input, and gemini and qwen count them in it. The total tells which. */
function usageOf(tokens: z.infer<typeof Tokens>): Usage {
  const { inputTokens: input, outputTokens: output, thoughtTokens: thought, totalTokens: total } = tokens
  const cached = tokens.cachedReadTokens + tokens.cachedWriteTokens
  const isCounted =
    cached <= input && total != null && (total < input + output + cached || total === input + output + thought)
  const allInput = isCounted ? input : input + cached
  return {
    input_tokens: allInput,
    output_tokens: total === allInput + output + thought ? output + thought : output,
    ...(tokens.cachedReadTokens > 0 && { cached_tokens: tokens.cachedReadTokens }),
  }
}
