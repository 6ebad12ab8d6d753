import { setImmediate as nextTick } from 'node:timers/promises'
import * as acp from '@agentclientprotocol/sdk'
import { TenutoError } from '@tenuto/contracts'
import { abortable } from '../abortable.ts'
import type { AgentProcess } from '../agent-process.ts'
import type { StoreRequest } from '../backend.ts'
import { type ListedSession, type SessionStore, Transcript } from '../stored-sessions.ts'
import { messageStream } from './message-stream.ts'
import { reattach } from './open-session.ts'
import { agentError } from './provider-trouble.ts'
import { textOf, toolFields } from './tool-calls.ts'

const MOST_PAGES = 100

/** Lends the sessions of an agent that can list them and replay one. It is sent no prompt, and is ended afterwards. */
export async function withAcpStore<Result>(
  child: AgentProcess,
  request: StoreRequest,
  use: (store: SessionStore) => Promise<Result>,
): Promise<Result> {
  const { agent, spec, signal } = request
  let onUpdate = (_: acp.SessionNotification): void => {}
  const ignore = (): void => {}
  const connection = acp
    .client({ name: 'tenuto' })
    .onNotification('session/update', ({ params }) => onUpdate(params))
    .connect(messageStream(child.stdin, child.stdout, { onSkipped: ignore, onOversized: ignore, takesReplay: true }))
  const peer = connection.agent

  const store: SessionStore = {
    list: () => listSessions(peer, spec.cwd),
    async read({ id: sessionId, cwd }) {
      const replay = new Replay(cwd)
      onUpdate = (told) => (told.sessionId === sessionId ? replay.add(told.update) : undefined)
      const _meta = agent.readOnly.sessionMeta ?? agent.preset?.sessionMeta
      await reattach(peer, request, 'session/load', { sessionId, cwd, mcpServers: [], ...(_meta && { _meta }) })
      // The last updates may have come together with the answer.
      await nextTick()
      return replay.transcript.finish()
    },
  }

  async function work(): Promise<Result> {
    const hello = await peer.request('initialize', { protocolVersion: acp.PROTOCOL_VERSION, clientCapabilities: {} })
    const { loadSession, sessionCapabilities } = hello.agentCapabilities ?? {}
    if (loadSession && sessionCapabilities?.list) return use(store)
    const remedy = 'Paste what matters of the session into a new chat.'
    throw new TenutoError('invalid_request', `${agent.name} cannot list and replay its sessions. ${remedy}`)
  }

  try {
    return await abortable(work(), signal)
  } catch (error) {
    if (error instanceof TenutoError || signal.aborted) throw error
    if (!connection.signal.aborted) throw agentError(agent, error)
    await child.end()
    throw await child.crash
  } finally {
    await child.end()
    connection.close()
  }
}

async function listSessions(peer: acp.ClientContext, cwd: string): Promise<ListedSession[]> {
  const listed: ListedSession[] = []
  let cursor: string | null | undefined
  for (let page = 0; page < MOST_PAGES && (page === 0 || cursor); page++) {
    const { sessions, nextCursor } = await peer.request('session/list', { cwd, ...(cursor && { cursor }) })
    for (const { sessionId: id, title, updatedAt, cwd } of sessions) {
      const time = Date.parse(updatedAt ?? '')
      listed.push({ id, title: title ?? '', cwd, updated_at: Number.isNaN(time) ? null : new Date(time).toISOString() })
    }
    cursor = nextCursor === cursor ? null : nextCursor
  }
  return listed
}

class Replay {
  readonly transcript = new Transcript()
  #messageId: string | null | undefined

  constructor(private readonly cwd: string) {}

  add(update: acp.SessionUpdate): void {
    const { transcript } = this
    switch (update.sessionUpdate) {
      case 'user_message_chunk':
        transcript.addUser(textOf(update.content), null, !this.#startsMessage(update))
        break
      case 'agent_message_chunk':
      case 'agent_thought_chunk': {
        const type = update.sessionUpdate === 'agent_message_chunk' ? 'delta' : 'reasoning_delta'
        const text = textOf(update.content)
        if (text) transcript.addToReply({ type, text }, null)
        break
      }
      case 'tool_call':
      case 'tool_call_update': {
        const call = { status: 'completed', ...toolFields(update, this.cwd), tool_call_id: update.toolCallId } as const
        if (update.sessionUpdate === 'tool_call_update') transcript.addToReply({ type: 'tool_update', ...call }, null)
        else transcript.addToReply({ type: 'tool_call', kind: 'other', title: update.title, ...call }, null)
        break
      }
    }
  }

  #startsMessage({ messageId }: acp.ContentChunk): boolean {
    const before = this.#messageId
    this.#messageId = messageId
    return Boolean(messageId) && messageId !== before
  }
}
