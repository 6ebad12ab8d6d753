// The scripted agent of `tenuto demo`. It speaks ACP on stdio, so it takes the same path as any real agent.

import { randomUUID } from 'node:crypto'
import { Readable, Writable } from 'node:stream'
import * as acp from '@agentclientprotocol/sdk'
import { asksForVerdict, play, playVerdict } from './scenes.ts'
import { Stage } from './stage.ts'

const modes: acp.SessionModeState = {
  currentModeId: 'default',
  availableModes: [
    { id: 'default', name: 'Build', description: 'Edits the sample project' },
    { id: 'plan', name: 'Plan', description: 'Only reads' },
  ],
}
const model: acp.SessionConfigOption = {
  id: 'model',
  name: 'Model',
  category: 'model',
  type: 'select',
  currentValue: 'scripted',
  options: [{ value: 'scripted', name: 'Scripted' }],
}

/** Tenuto starts one process for each session, and the script needs no history, so any session can be resumed. */
const session = { cwd: '', servers: [] as acp.McpServer[], mode: modes.currentModeId, turn: new AbortController() }

function attach({ cwd, mcpServers = [] }: { cwd: string; mcpServers?: acp.McpServer[] }): acp.ResumeSessionResponse {
  session.cwd = cwd
  session.servers = mcpServers
  return { modes, configOptions: [model] }
}

async function prompt({ sessionId, prompt }: acp.PromptRequest, client: acp.AgentContext): Promise<acp.PromptResponse> {
  session.turn = new AbortController()
  const { signal } = session.turn
  // The user's own text is the last block; a hand-off before it quotes earlier requests.
  const text = prompt.findLast((block) => block.type === 'text')?.text ?? ''
  try {
    const stage = new Stage(client, sessionId, session.cwd, signal)
    if (session.mode === 'plan' && asksForVerdict(text)) await playVerdict(stage, session.servers)
    else await play(stage, text, session.mode === 'plan')
  } catch (error) {
    if (!signal.aborted) throw error
  }
  return { stopReason: signal.aborted ? 'cancelled' : 'end_turn' }
}

acp
  .agent({ name: 'tenuto-demo' })
  .onRequest('initialize', () => ({
    protocolVersion: acp.PROTOCOL_VERSION,
    agentCapabilities: { sessionCapabilities: { resume: {} }, mcpCapabilities: { http: true } },
  }))
  .onRequest('session/new', ({ params }) => ({ sessionId: randomUUID(), ...attach(params) }))
  .onRequest('session/resume', ({ params }) => attach(params))
  .onRequest('session/set_mode', ({ params }) => {
    session.mode = params.modeId
    return {}
  })
  .onRequest('session/prompt', ({ params, client }) => prompt(params, client))
  .onNotification('session/cancel', () => session.turn.abort())
  .connect(acp.ndJsonStream(Writable.toWeb(process.stdout), Readable.toWeb(process.stdin) as ReadableStream))
