import { OWN_SERVER } from './own-tools.ts'
import type { SessionSpec } from './session.ts'

/** The variables that keep an agent's calls to Tenuto's tools, and their credential, away from a proxy that `env` names. */
export function proxyExemption({ mcpServers }: SessionSpec, env: NodeJS.ProcessEnv): Record<string, string> {
  const server = mcpServers[OWN_SERVER]
  const hasProxy = Object.entries(env).some(([name, value]) => value && /^(https?|all)_proxy$/i.test(name))
  if (!hasProxy || !server || !('url' in server)) return {}
  const { hostname } = new URL(server.url)
  // Programs differ in which spelling they read, and in whether an IPv6 address has brackets.
  const own = [...new Set([hostname, hostname.replace(/^\[|\]$/g, '')])]
  const extend = (list = ''): string => (list.trim() === '*' ? '*' : [list, ...own].filter(Boolean).join(','))
  return { NO_PROXY: extend(env.NO_PROXY || env.no_proxy), no_proxy: extend(env.no_proxy || env.NO_PROXY) }
}
