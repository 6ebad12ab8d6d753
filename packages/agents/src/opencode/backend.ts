import type { Config, Logger } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { abortable } from '../abortable.ts'
import type { AgentBackend, BackendSession, SessionRequest } from '../backend.ts'
import { OpencodeSession } from './session.ts'
import { SharedServer, type Tenant } from './shared-server.ts'

/** One `opencode serve` for all the sessions that can run under one sandbox policy and environment. */
export function createOpencodeBackend(sandbox: Sandbox, timeouts: Config['pool'], logger: Logger): AgentBackend {
  const keys = new Map<SharedServer, string>()

  function serverFor({ agent, spec }: Pick<SessionRequest, 'agent' | 'spec'>): SharedServer {
    const { access, group, groupRoot, protectedPaths, env, mcpServers } = spec
    const key = JSON.stringify([agent.name, access, group, groupRoot, protectedPaths, env, Object.keys(mcpServers)])
    for (const [server, serverKey] of keys) if (serverKey === key && server.admits(spec)) return server
    const server: SharedServer = new SharedServer({
      agent,
      spec,
      sandbox,
      logger,
      healthMs: timeouts.health_interval,
      startMs: timeouts.start_timeout,
      onStopped: () => keys.delete(server),
    })
    keys.set(server, key)
    return server
  }

  return {
    async ensureSession(request: SessionRequest): Promise<BackendSession> {
      const session = new OpencodeSession(request, serverFor(request), logger)
      try {
        await abortable(session.open(), request.signal)
        return session
      } catch (error) {
        await session.close()
        throw error
      }
    },
    startAhead(request): () => Promise<void> {
      const server = serverFor(request)
      const ignore = (): void => {}
      const waiting: Tenant = {
        spec: request.spec,
        isBusy: () => false,
        onEvent: ignore,
        catchUp: async () => {},
        onLost: ignore,
      }
      server.join(waiting)
      return () => server.leave(waiting)
    },
    async dispose(): Promise<void> {
      await Promise.all([...keys.keys()].map((server) => server.stop()))
    },
  }
}
