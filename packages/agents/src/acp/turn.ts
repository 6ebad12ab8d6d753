import type * as acp from '@agentclientprotocol/sdk'
import type { Quota, ToolCall, Usage } from '@tenuto/contracts'
import { type SessionRequest, STOP_NOTICES, type Turn } from '../backend.ts'
import { tellsOfLimit } from '../limits/usage-limit.ts'
import { OWN_SERVER } from '../own-tools.ts'
import { presets } from '../presets.ts'
import { startOf } from '../start-folder.ts'
import { LastResults } from './last-results.ts'
import { codexTrouble, errorIn } from './provider-trouble.ts'
import { askQwenQuestions } from './questions.ts'
import { tokensIn } from './tokens.ts'
import { commandOf, fileOf, isOwnTool, pathsOf, textOf, toolFields } from './tool-calls.ts'

const MOST_OPEN_CALLS = 1000
/** gemini's request to leave plan mode can be told only by its title. */
const GEMINI_PLAN = 'Requesting plan approval'
const CONTEXT_FULL =
  'The chat no longer fits the model’s context. Send /compact, then the message again. If that is itself very long, shorten it.'

/** Translates one turn's updates and requests. */
export class AcpTurn {
  /** As the session last heard of them. They go with each report of usage. */
  quotas: Quota[] = []
  readonly lastResults = new LastResults()
  readonly #worktree: string
  readonly #cwd: string
  readonly #hasOwnServer: boolean
  readonly #titleIsCommand: boolean
  readonly #calls = new Map<string, Partial<ToolCall>>()
  #usage: Usage = {}
  #hasFailed = false
  #lastChunk = ''
  /** The last Markdown file that it wrote outside the worktree, which is where gemini drafts a plan. */
  #draft: string | undefined
  /** It has sent words or a file. */
  #hasAnswered = false
  /** An error that it told of in passing, with no work since. */
  #lastError: string | undefined
  readonly #messageIds = new Map<'delta' | 'reasoning_delta', string>()
  /** gemini says `max_tokens` only of a full context. */
  readonly #isGemini: boolean

  /** `costBefore` is the session's cost so far, since agents report a running total. */
  constructor(
    readonly turn: Turn,
    { agent, spec }: SessionRequest,
    private readonly costBefore: number,
  ) {
    this.#worktree = spec.cwd
    this.#cwd = startOf(spec)
    this.#isGemini = agent.preset === presets.gemini
    this.#hasOwnServer = OWN_SERVER in spec.mcpServers
    this.#titleIsCommand = agent.preset?.titleIsCommand ?? false
  }

  update(update: acp.SessionUpdate): void {
    const { emit } = this.turn
    switch (update.sessionUpdate) {
      case 'agent_message_chunk':
        this.#answer(update)
        break
      case 'agent_thought_chunk':
        this.#say('reasoning_delta', textOf(update.content), update.messageId)
        break
      case 'tool_call':
      case 'tool_call_update':
        this.#updateTool(update)
        break
      case 'plan':
        emit({ type: 'plan', entries: update.entries.map(({ content, status }) => ({ text: content, status })) })
        break
      case 'usage_update': {
        const total = update.cost?.currency === 'USD' ? update.cost.amount : null
        const cost = total !== null && { cost_usd: total >= this.costBefore ? total - this.costBefore : total }
        this.#report({ context_used: update.used, context_size: update.size, ...cost })
        break
      }
      case 'session_info_update': {
        const { retry, hasFailed } = codexTrouble(update._meta)
        if (retry) emit(retry)
        this.#hasFailed = hasFailed ?? this.#hasFailed
        this.#lastError = errorIn(update._meta) ?? this.#lastError
        break
      }
      case 'notice': {
        const level = update.severity === 'warning' || update.severity === 'error' ? update.severity : 'info'
        const text = [update.title, update.description].filter(Boolean).join(': ')
        emit({ type: 'notice', level, code: 'agent_notice', text })
        if (level === 'error') this.#lastError = text
        break
      }
    }
  }

  /** The request may come from a sub-agent's session, and may name a call only by its id. */
  async requestPermission(request: acp.RequestPermissionRequest): Promise<acp.RequestPermissionResponse> {
    const questions = askQwenQuestions(request, this.turn)
    if (questions) return questions
    const id = request.toolCall.toolCallId
    const call = { ...this.#calls.get(id), ...toolFields(request.toolCall, this.#cwd) }
    const once = request.options.find((option) => option.kind === 'allow_once')
    if (once && this.#hasOwnServer && isOwnTool(call))
      return { outcome: { outcome: 'selected', optionId: once.optionId } }
    const leavesPlan = this.#isGemini && call.kind === 'other' && call.title?.startsWith(GEMINI_PLAN)
    const kind = leavesPlan ? 'switch_mode' : (call.kind ?? 'other')
    const titled = this.#titleIsCommand ? call.title : undefined
    const command = kind === 'execute' ? (commandOf(call.input) ?? titled) : undefined
    const paths = pathsOf(call, this.#cwd)
    const input = leavesPlan && this.#draft ? { plan: this.#draft } : call.input
    const { optionId } = await this.turn.ask({
      tool_call_id: id,
      kind,
      // qwen's title for an MCP call is only its arguments, and "always allow" goes by the title.
      title: call.name?.startsWith('mcp__') ? call.name : (call.title ?? command ?? 'Use a tool'),
      ...(input !== undefined && { input }),
      ...(command !== undefined && { command }),
      ...(paths.length > 0 && { paths }),
      ...(call.diffs && { diffs: call.diffs }),
      options: request.options.map((option) => ({ id: option.optionId, kind: option.kind, name: option.name })),
    })
    return { outcome: optionId === null ? { outcome: 'cancelled' } : { outcome: 'selected', optionId } }
  }

  reportQuotas(quotas: Quota[]): void {
    this.quotas = quotas
    this.#report({})
  }

  /** Throws if the turn failed, though the agent answered. */
  finish(response: acp.PromptResponse | null): void {
    if (this.#usage.input_tokens === undefined) this.#addTokens(response)
    const error = errorIn(response?._meta)
    const cause = error ?? this.#lastError
    if (this.#hasFailed) throw new Error(this.#lastChunk.trim() || cause || 'its turn failed')
    if (error && tellsOfLimit(error)) throw new Error(error)
    if (cause && !this.#hasAnswered) throw new Error(cause)
    if (error && !this.#lastChunk.includes(error)) this.#warn('agent_notice', `The agent reported an error: ${error}`)
    if (response) this.#explainStop(response.stopReason)
  }

  #explainStop(reason: acp.StopReason): void {
    const hasWorked = this.#hasAnswered || this.#calls.size > 0 || this.#messageIds.size > 0
    const notices: Partial<Record<acp.StopReason, string>> = STOP_NOTICES
    const text = notices[reason]
    if (reason === 'max_tokens' && (this.#isGemini || !hasWorked)) this.#warn('context_full', CONTEXT_FULL)
    else if (text) this.#warn(reason, text)
  }

  #warn(code: string, text: string): void {
    this.turn.emit({ type: 'notice', level: 'warning', code, text })
  }

  #answer({ content, messageId, _meta }: acp.ContentChunk): void {
    const file = fileOf(content)
    const text = file ? '' : textOf(content)
    if (file) this.turn.keep?.(file)
    if (text) this.#lastChunk = text
    this.#say('delta', text, messageId)
    this.#hasAnswered ||= file !== null || text.trim() !== ''
    if (!_meta) return
    this.#addTokens(_meta)
    this.#lastError = errorIn(_meta) ?? this.#lastError
  }

  /** A new id starts a new message, which would otherwise run into the last word of the one before. */
  #say(type: 'delta' | 'reasoning_delta', text: string, messageId?: string | null): void {
    if (!text) return
    if (!this.turn.signal.aborted) this.lastResults.clear()
    const before = this.#messageIds.get(type)
    this.#messageIds.set(type, messageId ?? before ?? '')
    const isNext = before !== undefined && messageId && messageId !== before
    this.turn.emit({ type, text: isNext ? `\n\n${text}` : text })
  }

  #updateTool(update: acp.ToolCallUpdate): void {
    const id = update.toolCallId
    const known = this.#calls.get(id)
    const fields = toolFields(update, this.#cwd)
    // With no title, this is the late end of an earlier turn's call.
    if (!known && !fields.title) return
    const status = fields.status ?? known?.status ?? 'pending'
    const isOver = status === 'completed' || status === 'failed'
    this.#calls.delete(id)
    this.#calls.set(id, isOver ? { status } : { ...known, ...fields, output: undefined, status })
    const [oldest = id] = this.#calls.keys()
    if (this.#calls.size > MOST_OPEN_CALLS) this.#calls.delete(oldest)
    if (known) this.turn.emit({ type: 'tool_update', ...fields, tool_call_id: id, status })
    else this.turn.emit({ type: 'tool_call', kind: 'other', title: id, ...fields, tool_call_id: id, status })
    if (!known) this.#lastError = undefined
    if (isOver && known?.status !== status) this.#noteEnd({ ...known, ...fields, status })
    // An image that a tool has only read is in the worktree already.
    if (!isOver || known?.status === status || (fields.kind ?? known?.kind) === 'read') return
    for (const item of update.content ?? []) {
      const file = item.type === 'content' && fileOf(item.content)
      if (file) this.turn.keep?.(file)
    }
  }

  #noteEnd(call: Partial<ToolCall>): void {
    if (!this.turn.signal.aborted) this.lastResults.add(call)
    const draft = call.diffs?.findLast(({ path }) => path.endsWith('.md') && !path.startsWith(`${this.#worktree}/`))
    if (call.status === 'completed' && draft) this.#draft = draft.new_text
  }

  #addTokens(message: unknown): void {
    const tokens = tokensIn(message)
    if (!tokens) return
    this.#report({
      input_tokens: (this.#usage.input_tokens ?? 0) + (tokens.input_tokens ?? 0),
      output_tokens: (this.#usage.output_tokens ?? 0) + (tokens.output_tokens ?? 0),
      ...(tokens.cached_tokens && { cached_tokens: (this.#usage.cached_tokens ?? 0) + tokens.cached_tokens }),
    })
  }

  #report(change: Usage): void {
    this.#usage = { ...this.#usage, ...change, ...(this.quotas.length > 0 && { quotas: this.quotas }) }
    this.turn.emit({ type: 'usage', ...this.#usage })
  }
}
