import { hasCode, sumUsage, type Usage } from '@tenuto/contracts'
import type { Turn } from '../backend.ts'
import type { ContextWindow } from './context-window.ts'
import type { ContextMessage, History, Replay, Room } from './history.ts'
import { callModel, type ToolOffer } from './model/call.ts'
import { Overflow, Refusal } from './model/failure.ts'
import { answerResults, retellCalls, toModelMessages } from './model/messages.ts'
import type { ModelReply } from './model/reply.ts'
import type { Pictures } from './pictures.ts'
import { isClaude, isMistral, type ModelChoice } from './providers.ts'
import { tokensOf, tokensOfMessages } from './tokens.ts'
import type { Toolbox } from './toolbox.ts'

const MOST_OVERFLOWS = 3
/** A refusal of what was sent back: another key signed it, or what came before it has changed. */
const ABOUT_REPLAY =
  /signature|encrypted|thinking\W{0,4}block|reasoning\W{0,4}item|type\W{1,4}reasoning|reasoning_details/i

interface Setting {
  turn: Turn
  history: History
  system: string
  toolbox: Toolbox
  pictures: Pictures
  window: ContextWindow
  summaryWindow: ContextWindow
}

/** One turn's calls to its model. Each is built from the chat's history, and fits the window. */
export class Conversation {
  #usage: Usage = {}
  /** What goes before the next text, so that the words of two steps do not run together. */
  #gap = ''

  constructor(private readonly setting: Setting) {}

  /** With `lastWord`, no tools are offered, and that is said to the model after the history. */
  async next(lastWord?: string): Promise<ModelReply> {
    const { history, toolbox, pictures, window } = this.setting
    const closing: ContextMessage[] = lastWord ? [{ role: 'user', text: lastWord, images: [] }] : []
    for (let overflows = 0; ; ) {
      const extra = tokensOfMessages(closing) + pictures.fit(window.usable / 4)
      const context = await history.assemble(this.#room(extra))
      const estimated = this.#fixed() + extra + tokensOfMessages(context)
      const messages = [...pictures.into(context), ...closing]
      const tools = lastWord ? [] : toolbox.offered()
      try {
        return await this.#call(messages, tools, estimated)
      } catch (error) {
        if (error instanceof Refusal && (toolbox.adapt(error.words, tools) || this.#dropReplays(error, context)))
          continue
        // Servers have no common way to say that a model reads only text.
        if (hasCode(error, 'agent_error', 'unknown_model') && pictures.withdraw(messages)) continue
        if (!(error instanceof Overflow) || overflows++ >= MOST_OVERFLOWS) throw error
        window.shrink(estimated, error.excess)
        if (!window.holds(this.#fixed() + extra)) throw error
        this.#sayRetry(`The request was too long for ${window.choice.ref}. Trying again with a shorter context.`)
      }
    }
  }

  /** Once a reply's text and calls are in the chat, stores what its provider wants back with them. */
  async keep({ replay, text, calls }: ModelReply): Promise<void> {
    if (replay && (text.trim() || calls.length > 0)) await this.setting.history.keep(replay)
  }

  /** False if there was nothing to summarise. */
  async compact(focus: string): Promise<boolean> {
    const { history } = this.setting
    const compacted = await history.compact(this.#room(0, focus))
    this.#count(null, this.#fixed() + tokensOfMessages(await history.assemble(this.#room(0))))
    return compacted
  }

  async #call(messages: ContextMessage[], tools: ToolOffer[], estimated: number): Promise<ModelReply> {
    const { turn, system, window } = this.setting
    const reply = await callModel(window.choice, {
      system,
      messages: toModelMessages(acceptedBy(window.choice, messages, tools), (replay) => this.#goesBack(replay)),
      tools,
      tokens: estimated,
      maxTokens: window.maxTokens,
      effort: window.choice.provider.reasoning,
      quirks: window.quirks,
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
  }

  /** What the instructions and the tools take. */
  #fixed(): number {
    const { system, toolbox } = this.setting
    return toolbox.offered().reduce((total, { tokens }) => total + tokens, tokensOf(system))
  }

  #stream(type: 'delta' | 'reasoning_delta', text: string): void {
    this.setting.turn.emit({ type, text: type === 'delta' ? this.#gap + text : text })
    if (type === 'delta') this.#gap = ''
  }

  #room(extra: number, focus = ''): Room {
    const { turn, window, summaryWindow } = this.setting
    const listeners = { onProgress: turn.progress, onReply: (reply: ModelReply): void => this.#count(reply) }
    const summariser = summaryWindow.summariser(turn.signal, { focus, ...listeners })
    return { ...window.room(this.#fixed() + extra, this.setting.history.threshold), ...summariser, signal: turn.signal }
  }

  #goesBack({ id, model }: Replay): boolean {
    const { choice, refusedReplays } = this.setting.window
    return model === choice.ref && !refusedReplays.has(id)
  }

  /** False if the refusal is about something else, or nothing was sent back. */
  #dropReplays({ words }: Refusal, context: ContextMessage[]): boolean {
    const replays = context.flatMap((message) => (message.role === 'assistant' && message.replay) || [])
    if (!ABOUT_REPLAY.test(words) || !replays.some((replay) => this.#goesBack(replay))) return false
    this.setting.window.refusedReplays = new Set(replays.map(({ id }) => id))
    return true
  }

  #count(reply: ModelReply | null, contextUsed: number | undefined = this.#usage.context_used): void {
    const { turn, window } = this.setting
    const totals = sumUsage([this.#usage, reply?.usage ?? null])
    this.#usage = { ...totals, context_used: contextUsed, context_size: window.size }
    turn.emit({ type: 'usage', ...this.#usage })
  }

  #sayRetry(text: string): void {
    this.setting.turn.emit({ type: 'notice', level: 'warning', code: 'provider_retry', text })
  }
}

function acceptedBy(model: ModelChoice, messages: ContextMessage[], tools: ToolOffer[]): ContextMessage[] {
  if (isMistral(model)) return answerResults(messages)
  return tools.length === 0 && isClaude(model) ? retellCalls(messages) : messages
}
