import { AwakeTimer, TenutoError } from '@tenuto/contracts'
import type { Room, SummaryRequest } from './history.ts'
import { callModel } from './model/call.ts'
import { type Excess, Overflow } from './model/failure.ts'
import type { Quirk } from './model/quirks.ts'
import type { ModelReply } from './model/reply.ts'
import SUMMARISE from './prompts/summarise.md?raw'
import AGGRESSIVELY from './prompts/summarise-aggressively.md?raw'
import type { ModelChoice } from './providers.ts'
import { cutToTokens, tokensOf } from './tokens.ts'

const ANSWER_SHARE = 1 / 8
const LONGEST_ANSWER = 32_000
const SMALLEST_ROOM = 400
const SOURCE_SHARE = 0.55
const LONGEST_SOURCE = 24_000
/** A slow local model says nothing while it reads. This is under the default of `pool.silence_timeout`. */
const SUMMARY_SILENCE_MS = 10 * 60_000
/** Real text takes more tokens for each word than plain English does. */
const WORDS_PER_TOKEN = 0.5
const AFTER_OVERFLOW = 0.7
/** In a smaller request, a provider's own additions outweigh the error of the estimate. */
const TELLING_SIZE = 2000

/** A model's context window, and what a session has learned of how that model counts and what it refuses. */
export class ContextWindow {
  readonly quirks = new Set<Quirk>()
  readonly tools = {
    /** Those that a search found, oldest first. */
    found: new Set<string>(),
    /** After one refusal a tool's schema is made plain, and after a second the tool is left out. */
    refusals: new Map<string, number>(),
    most: Number.POSITIVE_INFINITY,
  }
  /** The ids of the replays that were in a request whose signatures the provider refused. */
  refusedReplays = new Set<string>()
  /** The most that the provider has said it takes in one request. */
  #limit = Number.POSITIVE_INFINITY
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
    const wanted = max_output_tokens ?? (api === 'anthropic' ? share : undefined)
    // A limit of tokens a minute counts the answer that is asked for too.
    return wanted && Math.min(wanted, Math.floor(this.#limit / 4))
  }

  /** The window in estimated tokens. */
  get usable(): number {
    return Math.min(this.#stated / this.#density, this.#ceiling)
  }

  get #stated(): number {
    return Math.min(this.size, this.#limit)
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

  /** After a request was refused as too long. */
  shrink(estimated: number, excess: Excess | null): void {
    if (excess && excess.limit < this.#stated) {
      const counted = (excess.requested ?? 0) - (this.maxTokens ?? 0)
      this.#density = Math.max(this.#density, counted / estimated)
      this.#limit = excess.limit
    } else this.#ceiling = Math.min(this.#ceiling, estimated * AFTER_OVERFLOW)
  }

  /** Whether `fixed` leaves room for the chat. */
  holds(fixed: number): boolean {
    return this.#most(fixed) >= SMALLEST_ROOM
  }

  #most(fixed: number): number {
    const answer = Math.max(ANSWER_SHARE, Math.min(0.5, (this.maxTokens ?? 0) / this.#stated))
    return Math.floor(this.usable * (1 - answer) - fixed)
  }

  /** Summaries by this model. `onReply` hears of each call, for the turn's usage. */
  summariser(
    signal: AbortSignal,
    { focus, ...listeners }: { focus: string; onProgress(): void; onReply(reply: ModelReply): void },
  ): Pick<Room, 'longestSource' | 'summarise'> {
    const summarise = async ({ source, tokens, aggressive }: SummaryRequest): Promise<string> => {
      const length = `Use at most ${Math.floor(tokens * WORDS_PER_TOKEN)} words.`
      const system = [(aggressive ? AGGRESSIVELY : SUMMARISE).trim(), focus && `The user adds: ${focus}`]
      const silent = new AbortController()
      const silence = new AwakeTimer(SUMMARY_SILENCE_MS, () => silent.abort(new Error('it did not answer.')))
      const onProgress = (): void => {
        silence.refresh()
        listeners.onProgress()
      }
      // An earlier source may have shown since that this one is too long.
      const fitting = cutToTokens(source, Math.floor(this.usable * (1 - 2 * ANSWER_SHARE)))
      const tokensSent = tokensOf([system, fitting])
      try {
        const reply = await callModel(this.choice, {
          system: system.join('\n\n').trim(),
          messages: [{ role: 'user', content: `${fitting}\n\nSummarise the record above. ${length}` }],
          maxTokens: this.maxTokens,
          quirks: this.quirks,
          tokens: tokensSent,
          retries: aggressive ? 0 : 1,
          signal: AbortSignal.any([signal, silent.signal]),
          onProgress,
        })
        listeners.onReply(reply)
        return reply.finish === 'length' ? '' : reply.text
      } catch (error) {
        if (error instanceof Overflow && error.excess && error.excess.limit < this.#stated)
          this.shrink(tokensSent, error.excess)
        throw error
      } finally {
        silence.clear()
      }
    }
    return { summarise, longestSource: Math.floor(Math.min(this.usable * SOURCE_SHARE, LONGEST_SOURCE)) }
  }
}
