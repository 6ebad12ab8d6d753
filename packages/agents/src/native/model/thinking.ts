// What to ask of each family of models, so that it reasons as much as is set and shows that. A name that is not known
// here is taken for a new model, and a refusal corrects that.
import type { JSONValue, ModelMessage } from 'ai'
import type { CallSettings } from './connect.ts'

export type Options = Record<string, JSONValue | undefined>

const BUDGETS = { low: 2048, medium: 8192, high: 16_384 }
const SMALLEST_BUDGET = 1024
const NEVER_REASONS = /(^|[/:])(gpt-[34]|chatgpt|gpt-5-chat)/

/** `budget` is the part of the answer's limit that thinking takes, on the models that must be told. */
export function claudeThinking(id: string, settings: CallSettings): { options: Options; budget: number } {
  const { effort, quirks, maxTokens = Number.POSITIVE_INFINITY, messages } = settings
  const [, major, minor = 0] = /claude-(?:[a-z]+-)?(\d{1,2})(?:[-.](\d)(?!\d))?/.exec(id) ?? []
  const version = major ? Number(`${major}.${minor}`) : null
  const isAtLeast = (least: number): boolean => version !== null && version >= least
  const none = { options: {}, budget: 0 }
  if (quirks.has('no_thinking') || (version !== null && version < 3.7) || !(effort || isAtLeast(5))) return none
  if (!quirks.has('no_adaptive') && (version === null || version >= 4.6)) {
    // Without it, a summary or any other change to what came before a signed block fails the request.
    const binds = isAtLeast(id.includes('fable') ? 5.1 : 5.5) && !quirks.has('no_binding')
    const thinking = {
      type: 'adaptive',
      ...(isAtLeast(4.7) && !quirks.has('no_summary') && { display: 'summarized' }),
      ...(binds && { blockBinding: { prefixMismatchBehavior: 'drop_block' } }),
    }
    return { options: { thinking, effort }, budget: 0 }
  }
  if (!effort) return none
  if (maxTokens <= SMALLEST_BUDGET || !opensWithThought(messages))
    return { options: { sendReasoning: false }, budget: 0 }
  const budget = Math.max(SMALLEST_BUDGET, Math.min(BUDGETS[effort], Math.floor(maxTokens / 2)))
  return { options: { thinking: { type: 'enabled', budgetTokens: budget } }, budget }
}

/** With a budget, a run of tool calls must open with thinking. It does not once its first step is summarised. */
function opensWithThought(messages: ModelMessage[]): boolean {
  const asked = messages.findLastIndex(({ role }, at) => role === 'user' && messages[at - 1]?.role !== 'tool')
  const content = messages[asked + 1]?.content
  return content === undefined || (typeof content !== 'string' && content[0]?.type === 'reasoning')
}

export function geminiThinking(id: string, { effort, quirks }: CallSettings): Options {
  if (quirks.has('no_thinking') || !/gemini-(?!1|2\.0)/.test(id)) return {}
  const amount = effort && (id.includes('gemini-2') ? { thinkingBudget: BUDGETS[effort] } : { thinkingLevel: effort })
  return { thinkingConfig: { ...(!quirks.has('no_summary') && { includeThoughts: true }), ...amount } }
}

/** For the APIs that take OpenAI's levels. */
export function effortFor(id: string, { effort, quirks }: CallSettings): CallSettings['effort'] {
  return quirks.has('no_thinking') || NEVER_REASONS.test(id) ? undefined : effort
}
