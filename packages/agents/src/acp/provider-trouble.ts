import * as acp from '@agentclientprotocol/sdk'
import { messageOf, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { signInRequired } from '../agent-process.ts'
import { FROM_PROVIDER, type Turn } from '../backend.ts'
import { cleanText } from '../clean-output.ts'
import type { AgentDefinition } from '../definitions.ts'
import { LONGEST_WAIT_MS, tellsOfLimit, usageLimit } from '../limits/usage-limit.ts'
import type { AgentEvent } from '../session.ts'

// ACP has no word for a provider's trouble, so each agent tells of it in a way of its own.

const AUTH_REQUIRED = acp.RequestError.authRequired().code
const ErrorDetail = z.union([
  z.string(),
  z.object({ details: z.string() }).transform((data) => data.details),
  z.object({ message: z.string() }).transform((data) => data.message),
])
const ClaudeRetry = z.object({
  message: z.object({
    subtype: z.literal('api_retry'),
    error: z.string(),
    error_status: z.number().nullable(),
    retry_delay_ms: z.number().catch(0),
  }),
})
const CodexInfo = z.object({
  codex: z.object({
    error: z
      .object({ message: z.string(), additionalDetails: z.string().nullish(), willRetry: z.boolean() })
      .optional(),
    threadStatus: z.object({ type: z.string() }).optional(),
  }),
})
/** In the data of claude's and codex's errors, the kinds that no session could have avoided. */
const ProviderFault = z.union([
  z.object({ errorKind: z.enum(['overloaded', 'server_error', 'model_not_found']) }),
  z.object({ codexErrorInfo: z.enum(['serverOverloaded', 'internalServerError']) }),
])
const LimitFault = z.union([
  z.object({ errorKind: z.enum(['rate_limit', 'billing_error']) }),
  z.object({ codexErrorInfo: z.literal('usageLimitExceeded') }),
])
const Fields = z.record(z.string(), z.unknown())
const ERROR_KEY = /(error|failure)[_-]?(message|text|details?|reason)?$/i
const DEEPEST_ERROR = 4

/** Passes on claude's `_claude/sdkMessage`, if that tells of a retry. */
export function tellClaudeRetry(params: unknown, turn: Turn): void {
  const retry = ClaudeRetry.safeParse(params).data?.message
  if (!retry) return
  if (retry.error_status === 429 && retry.retry_delay_ms > LONGEST_WAIT_MS) {
    turn.fail?.(usageLimit('claude', 'its provider asks it to wait', Date.now() + retry.retry_delay_ms))
    return
  }
  turn.emit(retryNotice(`${retry.error_status ?? 'no answer'}, ${retry.error.replaceAll('_', ' ')}`))
  turn.expectPause?.(retry.retry_delay_ms)
}

/** The text of an error that an agent has put in a `_meta`, under a key of its own choice. */
export function errorIn(meta: unknown, depth = 0): string | undefined {
  const fields = Fields.safeParse(meta).data
  if (!fields || fields.willRetry === true || depth > DEEPEST_ERROR) return undefined
  for (const [key, value] of Object.entries(fields)) {
    const isFinal = ERROR_KEY.test(key) && Fields.safeParse(value).data?.willRetry !== true
    const text = (isFinal && ErrorDetail.safeParse(value).data?.trim()) || errorIn(value, depth + 1)
    if (text) return text
  }
  return undefined
}

/** From the `_meta` of codex's session info. After a failure it says the cause as its reply, and ends as if all were well. */
export function codexTrouble(meta: unknown): { retry: AgentEvent | null; hasFailed: boolean | undefined } {
  const { error, threadStatus } = CodexInfo.safeParse(meta).data?.codex ?? {}
  const retry = error?.willRetry ? retryNotice(error.additionalDetails ?? error.message) : null
  return { retry, hasFailed: threadStatus && threadStatus.type === 'systemError' }
}

/**
 * The error for a request that the agent refused. gemini and qwen give the provider's HTTP status as the code.
 * `resetsAt` is the end of a usage limit, if the agent has told of one apart.
 */
export function agentError(agent: AgentDefinition, error: unknown, resetsAt?: number): TenutoError {
  const refusal = error instanceof acp.RequestError ? error : null
  const cause = [...new Set([messageOf(error), ErrorDetail.safeParse(refusal?.data).data])].filter(Boolean).join(': ')
  if (refusal?.code === AUTH_REQUIRED || refusal?.code === 401) return signInRequired(agent, cause)
  const status = refusal?.code ?? 0
  if (status === 429 || status === 402 || LimitFault.safeParse(refusal?.data).success || tellsOfLimit(cause))
    return usageLimit(agent.name, cause, resetsAt)
  const isProviders = (status > 500 && status < 600) || ProviderFault.safeParse(refusal?.data).success
  const message = `${agent.name} reported an error: ${cleanText(cause, 2000)}`
  return new TenutoError('agent_error', message, { cause: error, details: isProviders ? FROM_PROVIDER : {} })
}

function retryNotice(cause: string): AgentEvent {
  const text = `The model's provider failed (${cause}). The agent is trying again.`
  return { type: 'notice', level: 'warning', code: 'provider_retry', text }
}
