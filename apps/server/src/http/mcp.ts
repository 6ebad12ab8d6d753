import { MCP_PATH, type Runtime } from '@tenuto/runtime'
import type { FastifyInstance } from 'fastify'
import type { DaemonFacts } from '../routes/daemon.ts'
import { bearerOf } from './access.ts'

export const BODY_LIMIT = 4 * 2 ** 20

/** The MCP server `tenuto`. It keeps no state between requests: each carries its session's credential. */
export function serveMcp(app: FastifyInstance, { tools }: Runtime, daemon: DaemonFacts): void {
  app.route({
    method: ['GET', 'POST', 'DELETE'],
    url: MCP_PATH,
    bodyLimit: BODY_LIMIT,
    handler: async (request, reply) => {
      const caller = await tools.callerOf(bearerOf(request) ?? '')
      if (request.method !== 'POST') return reply.code(405).header('allow', 'POST').send()
      // The SDK is large, and a daemon whose agents never call needs none of it.
      const { answerMcp } = await import('./mcp-request.ts')
      await answerMcp(request, reply, { ...daemon, caller, tools: await tools.offeredTo(caller) })
      return reply
    },
  })
}
