import { Readable, Writable } from 'node:stream'
import * as acp from '@agentclientprotocol/sdk'
import { hasCode, messageOf, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { stopSignal } from '../connection/stop-signal.ts'
import { note } from '../terminal/output.ts'
import { version } from '../version.ts'
import type { Preference } from './choices.ts'
import { Sessions } from './sessions.ts'

const INVALID_PARAMS = -32602
const INTERNAL_ERROR = -32603
const NOT_FOUND = -32002

const HANDSHAKE: acp.InitializeResponse = {
  protocolVersion: acp.PROTOCOL_VERSION,
  agentInfo: { name: 'tenuto', title: 'Tenuto', version },
  authMethods: [],
  _meta: { steering: { supported: true } },
  agentCapabilities: {
    loadSession: true,
    promptCapabilities: { image: true, embeddedContext: true },
    sessionCapabilities: { list: {}, resume: {}, close: {} },
  },
}

/** Serves one editor until it hangs up. Turns that are running then go on in the daemon. */
export async function serve(invocation: Invocation, preference: Preference): Promise<void> {
  if (process.stdin.isTTY) note('This command is for an editor to run: it speaks ACP. Ctrl-D ends it.')
  const link: acp.AgentConnection = acp
    .agent({ name: 'tenuto' })
    .onRequest('initialize', ({ params }) => {
      sessions.takesForms = Boolean(params.clientCapabilities?.elicitation?.form)
      return HANDSHAKE
    })
    .onRequest('session/new', ({ params }) => answer(() => sessions.create(params.cwd)))
    .onRequest('session/list', ({ params }) => answer(() => sessions.list(params)))
    .onRequest('session/load', ({ params }) => answer(() => sessions.reopen(params.sessionId, { replay: true })))
    .onRequest('session/resume', ({ params }) => answer(() => sessions.reopen(params.sessionId, { replay: false })))
    .onRequest('session/close', ({ params }) => answer(() => sessions.close(params.sessionId)))
    .onRequest('session/set_config_option', ({ params: { sessionId, configId, value } }) =>
      answer(async () => ({ configOptions: await sessions.get(sessionId).choose(configId, String(value)) })),
    )
    .onRequest('session/prompt', ({ params }) =>
      answer(async () => ({ stopReason: await sessions.get(params.sessionId).prompt(params.prompt) })),
    )
    .onRequest('_session/steering', readSteering, ({ params }) =>
      answer(async () => ({ outcome: await sessions.get(params.sessionId).steer(params.prompt) })),
    )
    .onNotification('session/cancel', ({ params }) => sessions.cancel(params.sessionId))
    .connect(acp.ndJsonStream(Writable.toWeb(process.stdout), Readable.toWeb(process.stdin) as ReadableStream))
  const sessions = new Sessions(invocation, link.client, preference)
  await Promise.race([link.closed, stopSignal()])
  await sessions.leave()
}

/** An editor shows an error's message and little else, so that is where the advice must be. */
async function answer<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    const code = hasCode(error, 'not_found')
      ? NOT_FOUND
      : hasCode(error, 'invalid_request', 'not_a_git_repo', 'unknown_agent', 'unknown_model')
        ? INVALID_PARAMS
        : INTERNAL_ERROR
    throw new acp.RequestError(code, messageOf(error), error instanceof TenutoError ? { code: error.code } : undefined)
  }
}

/** Steering is not in the protocol itself. This is the request that claude's and codex's adapters take. */
function readSteering(params: unknown): acp.PromptRequest {
  const { sessionId, prompt } = (params ?? {}) as Partial<acp.PromptRequest>
  if (typeof sessionId === 'string' && Array.isArray(prompt) && prompt.length > 0) return { sessionId, prompt }
  throw new acp.RequestError(INVALID_PARAMS, 'Send a `sessionId`, and a `prompt` with at least one block.')
}
