import type * as acp from '@agentclientprotocol/sdk'
import type { ToolCall, Usage } from '@tenuto/contracts'
import { z } from 'zod'
import { type SessionRequest, STOP_NOTICES, type Turn } from '../backend.ts'
import { OWN_SERVER } from '../own-tools.ts'
import { codexTrouble } from './provider-trouble.ts'
import { askQwenQuestions } from './questions.ts'
import { commandOf, isOwnTool, pathsOf, textOf, toolFields } from './tool-calls.ts'

const MOST_OPEN_CALLS = 1000
const Count = z.number().nonnegative().nullish()
const Tokens = z.object({ inputTokens: Count, outputTokens: Count, cachedReadTokens: Count })
/** Usage is not yet in the stable protocol, so each agent has its own place for it. */
const ReportedTokens = z.union([
  z.object({ usage: Tokens }).transform(({ usage }) => usage),
  z
    .object({
      _meta: z.object({ quota: z.object({ token_count: z.object({ input_tokens: Count, output_tokens: Count }) }) }),
    })
    .transform(
      ({ _meta: { quota } }): z.infer<typeof Tokens> => ({
        inputTokens: quota.token_count.input_tokens,
        outputTokens: quota.token_count.output_tokens,
      }),
    ),
])

/** Translates one turn's updates and requests. */
export class AcpTurn {
  readonly #cwd: string
  readonly #hasOwnServer: boolean
  readonly #titleIsCommand: boolean
  readonly #calls = new Map<string, Partial<ToolCall>>()
  #usage: Usage = {}
  #hasFailed = false
  #lastChunk = ''

  /** `costBefore` is the session's cost so far, since agents report a running total. */
  constructor(
    readonly turn: Turn,
    { agent, spec }: SessionRequest,
    private readonly costBefore: number,
  ) {
    this.#cwd = spec.cwd
    this.#hasOwnServer = OWN_SERVER in spec.mcpServers
    this.#titleIsCommand = agent.preset?.titleIsCommand ?? false
  }

  update(update: acp.SessionUpdate): void {
    const { emit } = this.turn
    switch (update.sessionUpdate) {
      case 'agent_message_chunk':
        this.#lastChunk = textOf(update.content)
        emit({ type: 'delta', text: this.#lastChunk })
        if (update._meta) this.#addTokens(update._meta)
        break
      case 'agent_thought_chunk':
        emit({ type: 'reasoning_delta', text: textOf(update.content) })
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
        break
      }
      case 'notice': {
        const level = update.severity === 'warning' || update.severity === 'error' ? update.severity : 'info'
        const text = [update.title, update.description].filter(Boolean).join(': ')
        emit({ type: 'notice', level, code: 'agent_notice', text })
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
    const kind = call.kind ?? 'other'
    const titled = this.#titleIsCommand ? call.title : undefined
    const command = kind === 'execute' ? (commandOf(call.input) ?? titled) : undefined
    const paths = pathsOf(call, this.#cwd)
    const { optionId } = await this.turn.ask({
      tool_call_id: id,
      kind,
      // qwen's title for an MCP call is only its arguments, and "always allow" goes by the title.
      title: call.name?.startsWith('mcp__') ? call.name : (call.title ?? command ?? 'Use a tool'),
      ...(call.input !== undefined && { input: call.input }),
      ...(command !== undefined && { command }),
      ...(paths.length > 0 && { paths }),
      ...(call.diffs && { diffs: call.diffs }),
      options: request.options.map((option) => ({ id: option.optionId, kind: option.kind, name: option.name })),
    })
    return { outcome: optionId === null ? { outcome: 'cancelled' } : { outcome: 'selected', optionId } }
  }

  /** Throws if the turn failed, though the agent answered. */
  finish(response: acp.PromptResponse | null): void {
    if (this.#hasFailed) throw new Error(this.#lastChunk.trim() || 'its turn failed')
    if (this.#usage.input_tokens === undefined) this.#addTokens(response)
    const notices: Partial<Record<acp.StopReason, string>> = STOP_NOTICES
    const text = response && notices[response.stopReason]
    if (text) this.turn.emit({ type: 'notice', level: 'warning', code: response.stopReason, text })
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
  }

  #addTokens(message: unknown): void {
    const tokens = ReportedTokens.safeParse(message).data
    if (!tokens) return
    this.#report({
      input_tokens: (this.#usage.input_tokens ?? 0) + (tokens.inputTokens ?? 0),
      output_tokens: (this.#usage.output_tokens ?? 0) + (tokens.outputTokens ?? 0),
      ...(tokens.cachedReadTokens && { cached_tokens: (this.#usage.cached_tokens ?? 0) + tokens.cachedReadTokens }),
    })
  }

  #report(change: Usage): void {
    this.#usage = { ...this.#usage, ...change }
    this.turn.emit({ type: 'usage', ...this.#usage })
  }
}
