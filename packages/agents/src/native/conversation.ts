import { hasCode, type Usage } from '@tenuto/contracts'
import type { Turn } from '../backend.ts'
import type { ContextWindow } from './context-window.ts'
import type { ContextMessage, History, Room } from './history.ts'
import { callModel, type ModelReply, type ToolOffer } from './model/call.ts'
import { answerResults, type Replies, retellCalls, toModelMessages } from './model/messages.ts'
import type { Pictures } from './pictures.ts'
import { isClaude, isMistral, type ModelChoice } from './providers.ts'
import { tokensOf, tokensOfMessages } from './tokens.ts'

const MOST_OVERFLOWS = 3
const COUNTS = ['input_tokens', 'output_tokens', 'cached_tokens', 'cost_usd'] as const

interface Setting {
  turn: Turn
  history: History
  system: string
  tools: ToolOffer[]
  pictures: Pictures
  window: ContextWindow
  summaryWindow: ContextWindow
}

/** One turn's calls to its model. Each is built from the chat's history, and fits the window. */
export class Conversation {
  readonly replies: Replies = new Map()
  readonly #fixed: number
  #usage: Usage = {}
  /** What goes before the next text, so that the words of two steps do not run together. */
  #gap = ''

  constructor(private readonly setting: Setting) {
    this.#fixed = tokensOf(setting.system) + tokensOf(setting.tools.map(offerOf))
  }

  /** With `lastWord`, no tools are offered, and that is said to the model after the history. */
  async next(lastWord?: string): Promise<ModelReply> {
    const { turn, history, system, pictures, window } = this.setting
    const tools = lastWord ? [] : this.setting.tools
    const closing: ContextMessage[] = lastWord ? [{ role: 'user', text: lastWord, images: [] }] : []
    for (let overflows = 0; ; overflows++) {
      const extra = tokensOfMessages(closing) + this.#thoughtTokens() + pictures.fit(window.usable / 4)
      const context = await history.assemble(this.#room(extra))
      this.#forgetSummarised(context)
      const estimated = this.#fixed + extra + tokensOfMessages(context)
      const messages = [...pictures.into(context), ...closing]
      try {
        const reply = await callModel(window.choice, {
          system,
          messages: toModelMessages(acceptedBy(window.choice, messages, tools), this.replies),
          tools,
          maxTokens: window.maxTokens,
          effort: window.choice.provider.reasoning,
          cache: true,
          signal: turn.signal,
          onChunk: (type, text) => this.#stream(type, text),
          onProgress: turn.progress,
          onRetry: ({ message }, waitMs) => this.#sayRetry(`${message} Trying again in ${Math.ceil(waitMs / 1000)} s.`),
        })
        if (reply.text.trim()) this.#gap = '\n\n'
        window.learn(estimated, reply)
        this.#count(reply, (reply.usage.input_tokens || estimated) + (reply.usage.output_tokens ?? 0))
        return reply
      } catch (error) {
        // Servers have no common way to say that a model reads only text.
        if (hasCode(error, 'agent_error', 'unknown_model') && pictures.withdraw(messages)) continue
        if (!hasCode(error, 'context_overflow') || overflows >= MOST_OVERFLOWS) throw error
        if (!window.shrink(estimated, this.#fixed + extra)) throw error
        this.#sayRetry(`The request was too long for ${window.choice.ref}. Trying again with a shorter context.`)
      }
    }
  }

  /** False if there was nothing to summarise. */
  async compact(focus: string): Promise<boolean> {
    const { history } = this.setting
    const compacted = await history.compact(this.#room(0, focus))
    this.#count(null, this.#fixed + tokensOfMessages(await history.assemble(this.#room(0))))
    return compacted
  }

  #stream(type: 'delta' | 'reasoning_delta', text: string): void {
    this.setting.turn.emit({ type, text: type === 'delta' ? this.#gap + text : text })
    if (type === 'delta') this.#gap = ''
  }

  #room(extra: number, focus = ''): Room {
    const { turn, window, summaryWindow } = this.setting
    const listeners = { onProgress: turn.progress, onReply: (reply: ModelReply): void => this.#count(reply) }
    const summariser = summaryWindow.summariser(turn.signal, { focus, ...listeners })
    return { ...window.room(this.#fixed + extra, this.setting.history.threshold), ...summariser, signal: turn.signal }
  }

  /** Reasoning goes back with its calls, within a quarter of the window: the oldest is dropped first. */
  #thoughtTokens(): number {
    let total = 0
    for (const [id, { thoughts }] of [...this.replies].reverse()) {
      const tokens = thoughts.reduce((sum, { text }) => sum + tokensOf(text), 0)
      if (total + tokens > this.setting.window.usable / 4) this.replies.delete(id)
      else total += tokens
    }
    return total
  }

  #forgetSummarised(context: ContextMessage[]): void {
    const present = new Set(context.map((message) => message.role === 'assistant' && message.calls[0]?.id))
    for (const id of this.replies.keys()) if (!present.has(id)) this.replies.delete(id)
  }

  #count(reply: ModelReply | null, contextUsed: number | undefined = this.#usage.context_used): void {
    const { turn, window } = this.setting
    const usage: Usage = { ...this.#usage, context_used: contextUsed, context_size: window.size }
    for (const name of COUNTS) {
      const more = reply?.usage[name]
      if (more !== undefined) usage[name] = (usage[name] ?? 0) + more
    }
    this.#usage = usage
    turn.emit({ type: 'usage', ...usage })
  }

  #sayRetry(text: string): void {
    this.setting.turn.emit({ type: 'notice', level: 'warning', code: 'provider_retry', text })
  }
}

function acceptedBy(model: ModelChoice, messages: ContextMessage[], tools: ToolOffer[]): ContextMessage[] {
  if (isMistral(model)) return answerResults(messages)
  return tools.length === 0 && isClaude(model) ? retellCalls(messages) : messages
}

function offerOf({ name, description, parameters }: ToolOffer): object {
  return { type: 'function', function: { name, description, parameters } }
}
