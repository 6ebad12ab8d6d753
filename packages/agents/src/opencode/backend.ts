import fs from 'node:fs'
import path from 'node:path'
import type { Config, Logger } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { abortable } from '../abortable.ts'
import type { AgentBackend, BackendSession, SessionRequest } from '../backend.ts'
import { toHide } from '../trust/untrusted.ts'
import { shellSetting } from './chat-shell.ts'
import { explain } from './errors.ts'
import { OpencodeSession } from './session.ts'
import { SharedServer, type Tenant } from './shared-server.ts'
import { opencodeStore } from './stored-sessions.ts'

type Wanted = Pick<SessionRequest, 'agent' | 'spec' | 'conditions'>

/** One `opencode serve` for all the sessions that can run under one sandbox policy and environment. */
export function createOpencodeBackend(
  sandbox: Sandbox,
  home: string,
  timeouts: Config['pool'],
  logger: Logger,
): AgentBackend {
  const keys = new Map<SharedServer, string>()
  const shellsRoot = path.join(home, 'run', 'shells')
  // What a killed daemon left.
  fs.rmSync(shellsRoot, { recursive: true, force: true })

  /**
   * What is hidden is settled as a server starts. A shell with no guard of its own could reach every worktree. And a
   * shared server could swap a worktree for a link, which a confined project must not be able to.
   */
  function needsOwnServer({ agent, spec, conditions }: Wanted): boolean {
    const isGuarded = spec.access === 'write' && agent.guard && sandbox.available
    return conditions.isConfined || toHide(agent, conditions.waiting).length > 0 || (isGuarded && !sandbox.innerGuard)
  }

  function serverFor(wanted: Wanted): SharedServer {
    const { agent, spec, conditions } = wanted
    const { waiting, isOff, withheld, guardVersion, isSandboxed, isConfined, configured } = conditions
    const workspace = needsOwnServer(wanted) ? spec.cwd : spec.groupRoot
    const key = JSON.stringify([
      [agent.name, spec.access, spec.group, workspace, spec.protectedPaths, spec.env, Object.keys(spec.mcpServers)],
      [
        isOff,
        toHide(agent, waiting).map((file) => [file.folder, file.path]),
        withheld,
        guardVersion,
        isSandboxed,
        isConfined,
        spec.user,
        configured,
      ],
      shellSetting(spec),
    ])
    for (const [server, serverKey] of keys) if (serverKey === key && server.admits(spec)) return server
    const server: SharedServer = new SharedServer({
      agent,
      spec,
      conditions,
      workspace,
      shellsRoot,
      sandbox,
      logger,
      timeouts,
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
      if (needsOwnServer(request)) return async () => {}
      const server = serverFor(request)
      const waiting = idleTenant(request.spec)
      server.join(waiting)
      return () => server.leave(waiting)
    },
    async withStore(request, use) {
      const { agent, spec, signal } = request
      const server = serverFor(request)
      const reader = idleTenant(spec)
      server.join(reader)
      try {
        const folder = await abortable(server.folder(reader), signal)
        const result = use(opencodeStore(folder.client, spec.cwd))
        const explained = result.catch(async (error: unknown) =>
          Promise.reject(await explain(error, agent, folder.server)),
        )
        return await abortable(explained, signal)
      } finally {
        await server.leave(reader)
      }
    },
    async dispose(): Promise<void> {
      await Promise.all([...keys.keys()].map((server) => server.stop()))
    },
  }
}

/** Keeps a server running, and has no turn. */
function idleTenant(spec: Tenant['spec']): Tenant {
  const ignore = (): void => {}
  return { spec, isBusy: () => false, onEvent: ignore, catchUp: async () => {}, onLost: ignore }
}
