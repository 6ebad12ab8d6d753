import path from 'node:path'
import type { McpServerConfig } from '@tenuto/contracts'

export type HttpServer = Extract<McpServerConfig, { url: string }>
type StdioServer = Exclude<McpServerConfig, HttpServer>

/** The headers hold a credential, and any user of the machine can read a command line. */
const TARGET_VARIABLE = 'TENUTO_MCP_TARGET'

export function bridgeScript(distDir: string): string {
  return path.join(distDir, 'mcp-bridge.js')
}

/** For an agent that must be told. By custom, the path of a server over SSE ends in `/sse`. */
export function typeOf({ type, url }: HttpServer): 'http' | 'sse' {
  return type ?? (/\/sse\/?$/.test(new URL(url).pathname) ? 'sse' : 'http')
}

/** The stdio server that stands in for `server`. */
export function bridgeTo(server: HttpServer, distDir: string): StdioServer {
  return {
    command: process.execPath,
    args: [bridgeScript(distDir)],
    env: { [TARGET_VARIABLE]: JSON.stringify(server) },
  }
}

export function readBridgeTarget(env: NodeJS.ProcessEnv): HttpServer | null {
  return JSON.parse(env[TARGET_VARIABLE] ?? 'null')
}
