import * as acp from '@agentclientprotocol/sdk'
import { messageOf, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { signInRequired } from '../agent-process.ts'
import { cleanText } from '../clean-output.ts'
import type { AgentDefinition } from '../definitions.ts'
import type { AgentEvent } from '../session.ts'

// ACP has no word for a provider's trouble, so each agent tells of it in a way of its own.

const AUTH_REQUIRED = acp.RequestError.authRequired().code
const ErrorDetail = z.union([
  z.string(),
  z.object({ details: z.string() }).transform((data) => data.details),
  z.object({ message: z.string() }).transform((data) => data.message),
])
const ClaudeRetry = z.object({
  message: z.object({ subtype: z.literal('api_retry'), error: z.string(), error_status: z.number().nullable() }),
})
const CodexInfo = z.object({
  codex: z.object({
    error: z
      .object({ message: z.string(), additionalDetails: z.string().nullish(), willRetry: z.boolean() })
      .optional(),
    threadStatus: z.object({ type: z.string() }).optional(),
  }),
})

/** The notice for claude's `_claude/sdkMessage`, if that tells of a retry. */
export function claudeRetry(params: unknown): AgentEvent | null {
  const retry = ClaudeRetry.safeParse(params).data?.message
  return retry ? retryNotice(`${retry.error_status ?? 'no answer'}, ${retry.error.replaceAll('_', ' ')}`) : null
}

/** From the `_meta` of codex's session info. After a failure it says the cause as its reply, and ends as if all were well. */
export function codexTrouble(meta: unknown): { retry: AgentEvent | null; hasFailed: boolean | undefined } {
  const { error, threadStatus } = CodexInfo.safeParse(meta).data?.codex ?? {}
  const retry = error?.willRetry ? retryNotice(error.additionalDetails ?? error.message) : null
  return { retry, hasFailed: threadStatus && threadStatus.type === 'systemError' }
}

/** The error for a request that the agent refused. gemini gives the provider's HTTP status as the code. */
export function agentError(agent: AgentDefinition, error: unknown): TenutoError {
  const refusal = error instanceof acp.RequestError ? error : null
  const cause = [...new Set([messageOf(error), ErrorDetail.safeParse(refusal?.data).data])].filter(Boolean).join(': ')
  if (refusal?.code === AUTH_REQUIRED || refusal?.code === 401) return signInRequired(agent, cause)
  return new TenutoError('agent_error', `${agent.name} reported an error: ${cleanText(cause, 2000)}`, { cause: error })
}

function retryNotice(cause: string): AgentEvent {
  const text = `The model's provider failed (${cause}). The agent is trying again.`
  return { type: 'notice', level: 'warning', code: 'provider_retry', text }
}
