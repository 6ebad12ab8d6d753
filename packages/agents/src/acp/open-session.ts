import * as acp from '@agentclientprotocol/sdk'
import { type Logger, TenutoError } from '@tenuto/contracts'
import { childEnvironment, findProgram } from '@tenuto/sandbox'
import { z } from 'zod'
import { abortable } from '../abortable.ts'
import { switchFor } from '../agent-process.ts'
import type { BackendSession, SessionRequest } from '../backend.ts'
import { bridgeTo, typeOf } from '../mcp-bridge/entry.ts'
import { startOf } from '../start-folder.ts'

export interface AcpOptions {
  logger: Logger
  /** The built files, among them the MCP bridge. */
  distDir: string
}

interface Opened extends Pick<BackendSession, 'nativeId' | 'origin' | 'version'> {
  capabilities: acp.AgentCapabilities
  /** The agent's answer, which holds its modes and models. */
  response: unknown
}

/** What the backend wants of a process's start. */
export interface Handshake {
  /** Aborts when it is time to give a stored session up. */
  reattachUntil: AbortSignal
  onHello(hello: acp.InitializeResponse): void
  /** The params of `_auth/status_update`. */
  onAuthStatus(params: unknown): void
}

export type AcpRequest = SessionRequest & { handshake: Handshake }

const AUTH_REQUIRED = acp.RequestError.authRequired().code
const NewSession = z.object({ sessionId: z.string().regex(/^[^\0]{1,500}$/) })

/** Shakes hands, then resumes the stored session, loads it, or makes a new one, in that order of preference. */
export async function openSession(
  peer: acp.ClientContext,
  request: AcpRequest,
  { logger, distDir }: AcpOptions,
): Promise<Opened> {
  const { agent, spec, handshake } = request
  const hello = await peer.request('initialize', {
    protocolVersion: acp.PROTOCOL_VERSION,
    clientCapabilities: {
      auth: { terminal: true },
      // Tenuto shows a link only while signing in, but an agent names such a way only to a client that takes links.
      elicitation: { form: {}, ...(spec.isProbe && { url: {} }) },
      session: { notices: {} },
    },
  })
  if (hello.protocolVersion !== acp.PROTOCOL_VERSION) {
    const versions = `version ${hello.protocolVersion} of ACP, and Tenuto speaks version ${acp.PROTOCOL_VERSION}`
    throw new TenutoError('agent_error', `${agent.name} speaks ${versions}. Update whichever is older.`)
  }
  handshake.onHello(hello)
  const capabilities = hello.agentCapabilities ?? {}
  const mcpServers = mcpServersOf(request, capabilities.mcpCapabilities ?? {}, distDir)
  const known = { capabilities, version: z.string().safeParse(hello.agentInfo?.version).data ?? null }
  const meta = await sessionMeta(request)
  const reach = spec.folder && capabilities.sessionCapabilities?.additionalDirectories
  const place = {
    cwd: startOf(spec),
    ...(reach && { additionalDirectories: [spec.cwd] }),
    mcpServers,
    ...(meta && { _meta: meta }),
  }

  if (spec.nativeId !== null) {
    for (const method of reattachMethods(capabilities)) {
      try {
        const answer = reattach(peer, request, method, { ...place, sessionId: spec.nativeId })
        const response = await abortable(answer, handshake.reattachUntil)
        return { ...known, response, nativeId: spec.nativeId, origin: 'resumed' }
      } catch (error) {
        if (!(error instanceof acp.RequestError)) throw error
        logger.info({ err: error, agent: agent.name, method }, 'an agent would not reattach to its session')
      }
    }
  }
  const response = await peer.request('session/new', place)
  const { sessionId } = NewSession.parse(response)
  return { ...known, response, nativeId: sessionId, origin: spec.nativeId === null ? 'new' : 'lost' }
}

/** Signs in first if the agent demands it for this alone. */
export async function reattach(
  peer: acp.ClientContext,
  request: Pick<SessionRequest, 'agent' | 'spec'>,
  method: string,
  params: object,
): Promise<unknown> {
  const { agent, spec } = request
  try {
    return await peer.request(method, params)
  } catch (error) {
    const needsLogin = error instanceof acp.RequestError && error.code === AUTH_REQUIRED
    const methodId = needsLogin && agent.preset?.loadMethod?.({ ...process.env, ...spec.env, ...agent.env })
    if (!methodId) throw error
    await peer.request('authenticate', { methodId })
    return peer.request(method, params)
  }
}

async function sessionMeta(request: SessionRequest): Promise<Record<string, unknown> | undefined> {
  const { agent, spec, guide } = request
  const special =
    spec.access === 'read_only' ? agent.readOnly.sessionMeta : switchFor(request)?.sessionMeta?.(await guide())
  return special ?? agent.preset?.sessionMeta
}

function reattachMethods(capabilities: acp.AgentCapabilities): string[] {
  return [
    ...(capabilities.sessionCapabilities?.resume ? ['session/resume'] : []),
    ...(capabilities.loadSession ? ['session/load'] : []),
  ]
}

function mcpServersOf(
  { spec, conditions }: SessionRequest,
  takes: acp.McpCapabilities,
  distDir: string,
): acp.McpServer[] {
  const pairs = (record: Record<string, string>): acp.EnvVariable[] =>
    Object.entries(record).map(([name, value]) => ({ name, value }))
  return Object.entries(spec.mcpServers).map(([name, given]) => {
    const server = 'url' in given && takes[typeOf(given)] !== true ? bridgeTo(given, distDir) : given
    if ('url' in server) return { type: typeOf(server), name, url: server.url, headers: pairs(server.headers) }
    // The protocol asks for an absolute path, and where an image keeps a program is not known here.
    if (conditions.container && !server.command.startsWith('/')) {
      const args = ['-c', 'exec "$@"', 'sh', server.command, ...server.args]
      return { name, command: '/bin/sh', args, env: pairs(server.env) }
    }
    const command = findProgram(server.command, childEnvironment(spec.env), spec.cwd) ?? server.command
    return { name, command, args: server.args, env: pairs(server.env) }
  })
}
