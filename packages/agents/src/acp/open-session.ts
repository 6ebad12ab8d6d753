import * as acp from '@agentclientprotocol/sdk'
import { type Logger, TenutoError } from '@tenuto/contracts'
import { childEnvironment, findProgram } from '@tenuto/sandbox'
import { z } from 'zod'
import { switchFor } from '../agent-process.ts'
import type { BackendSession, SessionRequest } from '../backend.ts'
import { bridgeTo } from '../mcp-bridge/entry.ts'
import type { SessionSpec } from '../session.ts'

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

const NewSession = z.object({ sessionId: z.string().regex(/^[^\0]{1,500}$/) })

/** Shakes hands, then resumes the stored session, loads it, or makes a new one, in that order of preference. */
export async function openSession(
  peer: acp.ClientContext,
  request: SessionRequest,
  { logger, distDir }: AcpOptions,
): Promise<Opened> {
  const { agent, spec } = request
  const hello = await peer.request('initialize', {
    protocolVersion: acp.PROTOCOL_VERSION,
    clientCapabilities: { elicitation: { form: {} }, session: { notices: {} } },
  })
  if (hello.protocolVersion !== acp.PROTOCOL_VERSION) {
    const versions = `version ${hello.protocolVersion} of ACP, and Tenuto speaks version ${acp.PROTOCOL_VERSION}`
    throw new TenutoError('agent_error', `${agent.name} speaks ${versions}. Update whichever is older.`)
  }
  const capabilities = hello.agentCapabilities ?? {}
  const mcpServers = mcpServersOf(spec, capabilities.mcpCapabilities?.http === true, distDir)
  const known = { capabilities, version: z.string().safeParse(hello.agentInfo?.version).data ?? null }
  const meta = await sessionMeta(request)
  const place = { cwd: spec.cwd, mcpServers, ...(meta && { _meta: meta }) }

  if (spec.nativeId !== null) {
    for (const method of reattachMethods(capabilities)) {
      try {
        const response = await peer.request(method, { ...place, sessionId: spec.nativeId })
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

function mcpServersOf(spec: SessionSpec, takesHttp: boolean, distDir: string): acp.McpServer[] {
  const pairs = (record: Record<string, string>): acp.EnvVariable[] =>
    Object.entries(record).map(([name, value]) => ({ name, value }))
  return Object.entries(spec.mcpServers).map(([name, given]) => {
    const server = 'url' in given && !takesHttp ? bridgeTo(given, distDir) : given
    if ('url' in server) return { type: 'http', name, url: server.url, headers: pairs(server.headers) }
    // The protocol asks for an absolute path.
    const command = findProgram(server.command, childEnvironment(spec.env), spec.cwd) ?? server.command
    return { name, command, args: server.args, env: pairs(server.env) }
  })
}
