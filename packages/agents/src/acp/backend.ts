import type { Logger } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { abortable } from '../abortable.ts'
import { startAgent } from '../agent-process.ts'
import type { AgentBackend, BackendSession, SessionRequest } from '../backend.ts'
import { bridgeScript } from '../mcp-bridge/entry.ts'
import { AcpSession } from './session.ts'

/** One process for each session, spoken to over its stdio. */
export function createAcpBackend(sandbox: Sandbox, distDir: string, logger: Logger): AgentBackend {
  const helpers = [process.execPath, bridgeScript(distDir)]
  return {
    async ensureSession(request: SessionRequest): Promise<BackendSession> {
      const { agent, spec, conditions, signal } = request
      const child = startAgent(sandbox, { agent, spec, conditions, cwd: spec.cwd, workspace: [spec.cwd], helpers })
      const session = new AcpSession(request, child, logger)
      try {
        await abortable(session.open(distDir), signal)
        return session
      } catch (error) {
        await session.close()
        throw error
      }
    },
    // Each process belongs to a session, and the pool closes those.
    dispose: () => Promise.resolve(),
  }
}
