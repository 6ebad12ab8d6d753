import type { FilePart, Message, Part, SessionStatus, StepFinishPart, Todo, ToolPart } from '@opencode-ai/sdk/v2/client'
import type { PlanEntry, Usage } from '@tenuto/contracts'
import { type Deferred, deferred } from '../abortable.ts'
import { sentFile } from '../attachments.ts'
import { STOP_NOTICES, type Turn } from '../backend.ts'
import { LONGEST_WAIT_MS, tellsOfLimit, usageLimit } from '../limits/usage-limit.ts'
import type { Folder } from './folder.ts'
import { toolCall } from './tool-parts.ts'

const LIMIT_REASONS = ['free_tier_limit', 'account_rate_limit']

interface TextState {
  type: 'delta' | 'reasoning_delta'
  sent: number
  /** False once a delta may have been missed: the rest is then taken from the whole part. */
  isLive: boolean
}

/**
 * One turn's messages as events. It takes the live stream and stored messages alike, in any overlap, and says
 * nothing twice. What belongs to an earlier prompt is dropped.
 */
export class Reply {
  model: string | null = null
  /** It has sent words or a file. */
  hasAnswered = false
  readonly #startedAt = Date.now()
  /** The prompt, and those that opencode adds to it when it compacts. */
  readonly #prompts = new Set<string>()
  readonly #messages = new Map<string, { isShown: boolean }>()
  readonly #completions = new Map<string, Deferred<void>>()
  /** The messages whose step has been seen to end. */
  readonly #finished = new Set<string>()
  readonly #texts = new Map<string, TextState>()
  readonly #tools = new Map<string, ToolPart['state']['status']>()
  readonly #counted = new Set<string>()
  readonly #kept = new Set<string>()
  #lastTextId: string | null = null
  #usage: Usage = {}

  constructor(
    private readonly turn: Turn,
    private readonly folder: Folder,
    private readonly promptId: string,
  ) {}

  /** Resolves once all of the message has been passed on. For one that failed in mid-step, it never does. */
  completion(messageId: string): Promise<void> {
    return this.#completionOf(messageId).promise
  }

  message(info: Message): void {
    if (info.role === 'user') {
      if (info.id === this.promptId || info.time.created >= this.#startedAt) this.#prompts.add(info.id)
      return
    }
    if (info.parentID !== this.promptId && !this.#prompts.has(info.parentID)) return
    if (info.summary && !this.#messages.has(info.id)) {
      const text = 'The agent is summarising the chat so far, to make room in its context.'
      this.turn.emit({ type: 'notice', level: 'info', code: 'compacted', text })
    }
    // opencode writes a message's event out late, so even its first can say that it is complete, ahead of all its parts.
    if (info.time.completed !== undefined && this.#finished.has(info.id)) this.#completionOf(info.id).resolve()
    this.#messages.set(info.id, { isShown: !info.summary })
    if (!info.summary) this.model = `${info.providerID}/${info.modelID}`
  }

  /** `isStored` tells a part that was read back from one that the stream brought. */
  part(part: Part, isStored = false): void {
    const message = this.#messages.get(part.messageID)
    if (message && part.type === 'step-finish') {
      this.#finished.add(part.messageID)
      this.count(part, true)
    }
    if (!message?.isShown) return
    if (part.type === 'tool') this.#tool(part)
    if (part.type === 'file') this.hasAnswered = this.#keep(part) || this.hasAnswered
    if (part.type !== 'text' && part.type !== 'reasoning') return
    const type = part.type === 'text' ? 'delta' : 'reasoning_delta'
    const state = this.#texts.get(part.id) ?? { type, sent: 0, isLive: true }
    this.#texts.set(part.id, state)
    if (isStored || part.time?.end !== undefined) state.isLive = false
    this.#say(part.id, state, part.text.slice(state.sent))
  }

  delta(partId: string, text: string): void {
    const state = this.#texts.get(partId)
    if (state?.isLive) this.#say(partId, state, text)
  }

  /** Events were missed. opencode stores a text only when it is whole, so an open one waits for that. */
  breakOff(): void {
    for (const state of this.#texts.values()) state.isLive = false
  }

  status(status: SessionStatus): void {
    if (status.type !== 'retry') return
    // Left alone, opencode would sit out a limit of hours in this turn.
    const isLong = status.next - Date.now() > LONGEST_WAIT_MS
    if (isLong || LIMIT_REASONS.includes(status.action?.reason ?? '') || tellsOfLimit(status.message)) {
      this.turn.fail?.(usageLimit('opencode', status.message, isLong ? status.next : undefined))
      return
    }
    const seconds = Math.max(1, Math.round((status.next - Date.now()) / 1000))
    const text = `The model's provider failed (${status.message}). Retry ${status.attempt} starts in ${seconds} s.`
    this.turn.emit({ type: 'notice', level: 'warning', code: 'provider_retry', text })
    this.turn.expectPause?.(seconds * 1000)
  }

  plan(todos: Todo[]): void {
    const statusOf = ({ status }: Todo): PlanEntry['status'] =>
      status === 'in_progress' || status === 'completed' ? status : 'pending'
    const kept = todos.filter(({ status }) => status !== 'cancelled')
    this.turn.emit({ type: 'plan', entries: kept.map((todo) => ({ text: todo.content, status: statusOf(todo) })) })
  }

  /** A sub-agent's step costs as much as any, but fills a context of its own. */
  count({ id, tokens, cost, reason }: StepFinishPart, isOwn: boolean): void {
    if (this.#counted.has(id)) return
    this.#counted.add(id)
    const usage = this.#usage
    const input = tokens.input + tokens.cache.read + tokens.cache.write
    const output = tokens.output + tokens.reasoning
    const size = this.folder.models.get(this.model ?? '')?.limit.context
    this.#usage = {
      ...usage,
      input_tokens: (usage.input_tokens ?? 0) + input,
      output_tokens: (usage.output_tokens ?? 0) + output,
      cached_tokens: (usage.cached_tokens ?? 0) + tokens.cache.read,
      cost_usd: (usage.cost_usd ?? 0) + cost,
      ...(isOwn && { context_used: input + output, ...(size && { context_size: size }) }),
    }
    this.turn.emit({ type: 'usage', ...this.#usage })
    if (isOwn && reason === 'tool-calls') this.turn.stepEnded?.()
    if (isOwn && reason === 'length') {
      this.turn.emit({ type: 'notice', level: 'warning', code: 'max_tokens', text: STOP_NOTICES.max_tokens })
    }
  }

  #completionOf(messageId: string): Deferred<void> {
    const completion = this.#completions.get(messageId) ?? deferred()
    this.#completions.set(messageId, completion)
    return completion
  }

  #say(partId: string, state: TextState, text: string): void {
    if (!text) return
    // Each step and each retry starts a new part, which would otherwise run into the words before it.
    const follows = state.type === 'delta' && this.#lastTextId !== null && this.#lastTextId !== partId
    if (state.type === 'delta') this.#lastTextId = partId
    this.hasAnswered ||= state.type === 'delta' && text.trim() !== ''
    state.sent += text.length
    this.turn.emit({ type: state.type, text: follows ? `\n\n${text}` : text })
  }

  #tool(part: ToolPart): void {
    const before = this.#tools.get(part.id)
    if (before === 'completed' || before === 'error' || (before && part.state.status === 'pending')) return
    this.#tools.set(part.id, part.state.status)
    this.turn.emit({ type: before ? 'tool_update' : 'tool_call', ...toolCall(part, this.folder.directory) })
    // An image that a tool has only read is in the worktree already.
    if (part.state.status !== 'completed' || part.tool === 'read') return
    for (const file of part.state.attachments ?? []) this.#keep(file)
  }

  #keep({ id, url, mime, filename }: FilePart): boolean {
    const head = /^data:[^,]*;base64,/.exec(url)?.[0]
    const file = head && !this.#kept.has(id) && sentFile(url.slice(head.length), mime, filename)
    this.#kept.add(id)
    if (file) this.turn.keep?.(file)
    return Boolean(file)
  }
}
