import * as acp from '@agentclientprotocol/sdk'
import { type AgentInfo, messageOf } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { z } from 'zod'
import { abortable, finishesWithin } from '../abortable.ts'
import { startAgent } from '../agent-process.ts'
import type { Login, SessionRequest } from '../backend.ts'
import { cleanLabel } from '../clean-output.ts'
import type { AgentDefinition } from '../definitions.ts'
import { messageStream } from './message-stream.ts'

const MOST_METHODS = 20
/** After this, an agent that has shown no link is taken to be waiting for the user. */
const ANSWER_MS = 15_000
const WAITING = 'Finish in the browser that the agent opened on its machine. If none opened, choose another way.'
const Method = z.object({
  id: z.string().max(200),
  name: z.string(),
  description: z.string().nullish(),
  type: z.string().nullish(),
  args: z.array(z.string()).nullish(),
  env: z.record(z.string(), z.string()).nullish(),
  _meta: z.object({ gateway: z.unknown().optional(), args: z.array(z.string()).optional().catch(undefined) }).nullish(),
})
const Link = z.object({ message: z.string(), url: z.url({ protocol: /^https?$/ }).max(2000) })
const Details = z.object({ data: z.object({ details: z.string() }) })

/** The ways to sign in that a handshake names. A gateway is left out: it needs an address from the client at each start. */
export function loginsIn(hello: acp.InitializeResponse, agent: AgentDefinition): Login[] {
  const methods = (Array.isArray(hello.authMethods) ? hello.authMethods : []).slice(0, MOST_METHODS)
  return methods.flatMap((given) => {
    const method = Method.safeParse(given).data
    if (!method || method._meta?.gateway) return []
    const terminal = { args: [...agent.args, ...(method.args ?? [])], env: method.env ?? {} }
    return {
      id: method.id,
      name: cleanLabel(method.name),
      ...(method.description && { description: cleanLabel(method.description.trim()) }),
      // qwen reads its key only if it is started for that method.
      startArgs: method._meta?.args,
      terminal: method.type === 'terminal' ? terminal : null,
    }
  })
}

interface Attempt extends Pick<SessionRequest, 'agent' | 'spec' | 'conditions' | 'signal'> {
  login: Login
  startMs: number
  /** The agent waits for the user to do this. */
  onWaiting(step: NonNullable<AgentInfo['signing_in']>): void
}

/** Has a process of its own sign the agent in. */
export async function authenticate(
  sandbox: Sandbox,
  { login, startMs, onWaiting, signal, ...launch }: Attempt,
): Promise<void> {
  signal.throwIfAborted()
  const { cwd } = launch.spec
  const child = startAgent(sandbox, { ...launch, cwd, workspace: [cwd], args: login.startArgs })
  let hasLink = false
  const ignore = (): void => {}
  const connection = acp
    .client({ name: 'tenuto' })
    .onRequest('elicitation/create', ({ params }) => {
      const link = Link.safeParse(params).data
      hasLink ||= Boolean(link)
      if (link) onWaiting({ message: cleanLabel(link.message), url: link.url })
      return { action: link ? 'accept' : 'decline' }
    })
    .connect(messageStream(child.stdin, child.stdout, { onSkipped: ignore, onOversized: ignore }))
  const clientCapabilities = { elicitation: { url: {} } }
  const hello = connection.agent.request('initialize', { protocolVersion: acp.PROTOCOL_VERSION, clientCapabilities })
  try {
    if (!(await finishesWithin(abortable(hello, signal), startMs))) throw new Error('it did not start in time')
    const done = abortable(connection.agent.request('authenticate', { methodId: login.id }), signal)
    if (!(await finishesWithin(done, ANSWER_MS)) && !hasLink) onWaiting({ message: WAITING, url: null })
    await done
  } catch (error) {
    if (signal.aborted) throw error
    if (connection.signal.aborted) throw await child.end().then(() => child.crash)
    const cause = [messageOf(error), Details.safeParse(error).data?.data.details].filter(Boolean).join(': ')
    throw new Error(cleanLabel(cause), { cause: error })
  } finally {
    await child.end()
    connection.close()
  }
}
