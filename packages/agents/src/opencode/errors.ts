import type { AssistantMessage } from '@opencode-ai/sdk/v2/client'
import { messageOf, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { deferred, finishesWithin, onAbort } from '../abortable.ts'
import { signInRequired } from '../agent-process.ts'
import { FROM_PROVIDER } from '../backend.ts'
import { cleanText } from '../clean-output.ts'
import type { AgentDefinition } from '../definitions.ts'
import { resetIn, tellsOfLimit, usageLimit } from '../limits/usage-limit.ts'
import { refusalStatus } from './client.ts'
import type { Server } from './server.ts'

export type ReplyError = NonNullable<AssistantMessage['error']>

const EXIT_WAIT_MS = 2000
const ConfigProblem = z.object({
  cause: z.object({
    body: z.object({
      data: z.object({ path: z.string(), issues: z.array(z.object({ message: z.string() })).default([]) }),
    }),
  }),
})

/** The error for a call that failed. One with no answer at all is most likely the server's death. */
export async function explain(error: unknown, agent: AgentDefinition, server: Server): Promise<TenutoError> {
  if (error instanceof TenutoError) return error
  if (refusalStatus(error) === null && (await endsSoon(server))) return server.ended.reason
  const config = ConfigProblem.safeParse(error).data?.cause.body.data
  if (!config) return reported(agent, messageOf(error))
  // Its own message quotes the whole file, which may hold keys.
  const problems = config.issues.map(({ message }) => message).join('; ') || 'it cannot be parsed'
  return reported(agent, `its config in ${config.path} is not valid: ${problems}. Mend that file.`)
}

export async function endsSoon(server: Server): Promise<boolean> {
  const ended = deferred()
  const forget = onAbort(server.ended, () => ended.resolve())
  return finishesWithin(ended.promise, EXIT_WAIT_MS).finally(forget)
}

/** The error that opencode recorded for a reply, in plain words. */
export function replyError(error: ReplyError, agent: AgentDefinition): TenutoError {
  const cause = 'message' in error.data ? String(error.data.message) : error.name
  const status = error.name === 'APIError' ? error.data.statusCode : undefined
  if (error.name === 'ProviderAuthError' || status === 401) return signInRequired(agent, cause)
  const answer = `${cause} ${(error.name === 'APIError' && error.data.responseBody) || ''}`
  if (status === 429 || status === 402 || tellsOfLimit(answer)) return usageLimit(agent.name, cause, resetIn(answer))
  if (error.name === 'ContextOverflowError') {
    return reported(agent, `the chat no longer fits the model (${cause}). Send /compact, or choose a larger model.`)
  }
  return reported(
    agent,
    status ? `the provider answered ${status}: ${cause}` : cause,
    status !== undefined && (status >= 500 || status === 403),
  )
}

function reported(agent: AgentDefinition, cause: string, isProviders = false): TenutoError {
  const details = isProviders ? FROM_PROVIDER : {}
  return new TenutoError('agent_error', `${agent.name} reported an error: ${cleanText(cause, 2000)}`, { details })
}
