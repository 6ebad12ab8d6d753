import { awakeTimeout, TenutoError } from '@tenuto/contracts'
import type { Room, SummaryRequest } from './history.ts'
import { callModel, type ModelReply } from './model/call.ts'
import SUMMARISE from './prompts/summarise.md?raw'
import AGGRESSIVELY from './prompts/summarise-aggressively.md?raw'
import type { ModelChoice } from './providers.ts'

const ANSWER_SHARE = 1 / 8
const LONGEST_ANSWER = 32_000
const SMALLEST_ROOM = 400
const SOURCE_SHARE = 0.55
const LONGEST_SOURCE = 24_000
const SUMMARY_MS = 180_000
/** Real text takes more tokens for each word than plain English does. */
const WORDS_PER_TOKEN = 0.5
const AFTER_OVERFLOW = 0.7
/** In a smaller request, a provider's own additions outweigh the error of the estimate. */
const TELLING_SIZE = 2000

/** A model's context window, and what a session has learned of how that model counts. */
export class ContextWindow {
  /** The provider's tokens for each estimated one. */
  #density = 1
  /** In estimated tokens, from a request that was refused. */
  #ceiling = Number.POSITIVE_INFINITY

  constructor(
    readonly choice: ModelChoice,
    readonly size: number,
  ) {}

  /** Anthropic needs a limit. The others refuse one that their model cannot reach. */
  get maxTokens(): number | undefined {
    const { api, max_output_tokens } = this.choice.provider
    const share = Math.min(Math.floor(this.size * ANSWER_SHARE), LONGEST_ANSWER)
    return max_output_tokens ?? (api === 'anthropic' ? share : undefined)
  }

  /** The window in estimated tokens. */
  get usable(): number {
    return Math.min(this.size / this.#density, this.#ceiling)
  }

  /** `fixed` is what the instructions and the tools take. */
  room(fixed: number, threshold: number): Pick<Room, 'comfortable' | 'most'> {
    const most = this.#most(fixed)
    if (most < SMALLEST_ROOM) {
      const { ref, provider } = this.choice
      const remedy = `Give the model a larger window and set providers.${provider.name}.context_window, or offer fewer tools.`
      throw new TenutoError('context_overflow', `The instructions and tools alone fill the window of ${ref}. ${remedy}`)
    }
    const comfortable = Math.floor(this.usable * threshold - fixed)
    return { most, comfortable: Math.min(most, Math.max(comfortable, Math.floor(most / 2))) }
  }

  learn(estimated: number, { usage }: ModelReply): void {
    if (usage.input_tokens && estimated >= TELLING_SIZE) this.#density = Math.max(1, usage.input_tokens / estimated)
  }

  /** After a request was refused as too long. False if a shorter one would leave no room for the chat. */
  shrink(estimated: number, fixed: number): boolean {
    this.#ceiling = Math.min(this.#ceiling, estimated * AFTER_OVERFLOW)
    return this.#most(fixed) >= SMALLEST_ROOM
  }

  #most(fixed: number): number {
    const answer = Math.max(ANSWER_SHARE, Math.min(0.5, (this.maxTokens ?? 0) / this.size))
    return Math.floor(this.usable * (1 - answer) - fixed)
  }

  /** Summaries by this model. `onReply` hears of each call, for the turn's usage. */
  summariser(
    signal: AbortSignal,
    { focus, ...listeners }: { focus: string; onProgress(): void; onReply(reply: ModelReply): void },
  ): Pick<Room, 'longestSource' | 'summarise'> {
    const summarise = async ({ source, tokens, aggressive }: SummaryRequest): Promise<string> => {
      const length = `Use at most ${Math.floor(tokens * WORDS_PER_TOKEN)} words.`
      const reply = await callModel(this.choice, {
        system: [(aggressive ? AGGRESSIVELY : SUMMARISE).trim(), focus && `The user adds: ${focus}`]
          .join('\n\n')
          .trim(),
        messages: [{ role: 'user', content: `${source}\n\nSummarise the record above. ${length}` }],
        maxTokens: this.maxTokens,
        retries: aggressive ? 0 : 1,
        signal: AbortSignal.any([signal, awakeTimeout(SUMMARY_MS)]),
        onProgress: listeners.onProgress,
      })
      listeners.onReply(reply)
      return reply.finish === 'length' ? '' : reply.text.replace(/^\s*<think>.*?<\/think>/s, '')
    }
    return { summarise, longestSource: Math.floor(Math.min(this.usable * SOURCE_SHARE, LONGEST_SOURCE)) }
  }
}
