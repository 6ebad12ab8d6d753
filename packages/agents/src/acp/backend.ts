import { awakeTimeout, type Config, hasCode, type Logger, type TenutoError } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { z } from 'zod'
import { abortable, deferred, finishesWithin } from '../abortable.ts'
import { signInRequired, startAgent } from '../agent-process.ts'
import type { AgentBackend, BackendSession, Login, SessionRequest } from '../backend.ts'
import { relayServers } from '../container/mcp-relay.ts'
import { baseOf } from '../logins.ts'
import { bridgeScript } from '../mcp-bridge/entry.ts'
import { startOf } from '../start-folder.ts'
import type { Handshake } from './open-session.ts'
import type { AcpSession } from './session.ts'

/** claude gives its own look at the login five seconds. */
const AUTH_STATUS_WAIT_MS = 6000
const Announces = z.object({ _meta: z.object({ authStatus: z.object({}) }) })
const SignedOut = z.object({ authStatus: z.object({ kind: z.literal('none') }) })

/** One process for each session, spoken to over its stdio. The protocol's SDK is loaded for the first. */
export function createAcpBackend(sandbox: Sandbox, distDir: string, config: Config, logger: Logger): AgentBackend {
  const helpers = [process.execPath, bridgeScript(distDir)]
  const logins = new Map<string, Login[]>()

  async function start(request: SessionRequest, reattachUntil: AbortSignal, onHello: () => void): Promise<AcpSession> {
    const { agent, spec, conditions, signal } = request
    const [{ AcpSession }, { loginsIn }] = await Promise.all([import('./session.ts'), import('./authenticate.ts')])
    const authStatus = deferred<unknown>()
    let announces = false
    // Until it is open, its end is the failure of this start, and another may follow.
    let onLost = (_: TenutoError): void => {}
    const handshake: Handshake = {
      reattachUntil,
      onAuthStatus: authStatus.resolve,
      onHello(hello): void {
        if (spec.isProbe || !logins.has(baseOf(agent))) logins.set(baseOf(agent), loginsIn(hello, agent))
        announces = Announces.safeParse(hello.agentCapabilities).success
        onHello()
      },
    }
    const child = startAgent(sandbox, { agent, spec, conditions, cwd: startOf(spec), workspace: [spec.cwd], helpers })
    const mcpServers = relayServers(child, spec.mcpServers, { sandbox, distDir, logger })
    const opening = { ...request, spec: { ...spec, mcpServers }, handshake }
    const session = new AcpSession({ ...opening, onLost: (error) => onLost(error) }, child, logger)
    try {
      await abortable(session.open(distDir), signal)
      onLost = request.onLost
      if (spec.isProbe && announces) await requireLogin(request, authStatus.promise)
      return session
    } catch (error) {
      await session.close()
      throw error
    }
  }

  return {
    async ensureSession(request: SessionRequest): Promise<BackendSession> {
      const { agent, spec, signal } = request
      // The other half of the time is kept for a new session.
      const reattachUntil = awakeTimeout(config.pool.start_timeout / 2)
      let hasGreeted = false
      try {
        return await start(request, reattachUntil, () => {
          hasGreeted = true
        })
      } catch (err) {
        if (spec.nativeId === null || !hasGreeted || signal.aborted || hasCode(err, 'agent_auth_required')) throw err
        logger.warn({ err, agent: agent.name }, 'a stored session hung or ended its agent; starting a new one')
        const session = await start({ ...request, spec: { ...spec, nativeId: null } }, reattachUntil, () => {})
        session.origin = 'lost'
        return session
      }
    },
    async withStore(request, use) {
      const { withAcpStore } = await import('./stored-sessions.ts')
      const { cwd } = request.spec
      return withAcpStore(startAgent(sandbox, { ...request, cwd, workspace: [cwd] }), request, use)
    },
    logins: (agent) => logins.get(baseOf(agent)) ?? [],
    // Each process belongs to a session, and the pool closes those.
    dispose: () => Promise.resolve(),
  }
}

/**
 * claude's word counts only in its favour: it reports "none" for a token that names no plan too, and on a busy machine
 * it gives up its own look and stays silent.
 */
async function requireLogin({ agent, spec, signal }: SessionRequest, authStatus: Promise<unknown>): Promise<void> {
  if (!agent.preset?.lacksCredentials?.({ ...process.env, ...spec.env, ...agent.env })) return
  const hasTold = await finishesWithin(abortable(authStatus, signal), AUTH_STATUS_WAIT_MS)
  if (!hasTold || SignedOut.safeParse(await authStatus).success) throw signInRequired(agent, 'it has no login or key')
}
