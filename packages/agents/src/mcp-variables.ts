import type { McpServerConfig, Notice } from '@tenuto/contracts'

const VARIABLE = /(\$?)\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g

type Servers = Record<string, McpServerConfig>

/**
 * The servers with each `${NAME}` and `${NAME:-default}` filled in from `env`. One that needs an unset variable is left
 * out, with a notice that says so. A name that a command is given anyway, by its `env` or by `projectEnv`, is left for
 * its shell to read.
 */
export function expandServers(
  given: Servers,
  env: NodeJS.ProcessEnv,
  projectEnv: Record<string, string>,
): { servers: Servers; notices: Notice[] } {
  const servers: Servers = {}
  const notices: Notice[] = []
  for (const [name, config] of Object.entries(given)) {
    const unset = new Set<string>()
    const fill = (text: string, inherited: object = {}): string =>
      text.replace(VARIABLE, (whole, escaped: string, variable: string, fallback?: string) => {
        if (escaped) return whole.slice(1)
        const set = Object.hasOwn(env, variable) ? env[variable] : undefined
        const value = set || (fallback ?? set)
        if (value === undefined && !Object.hasOwn(inherited, variable)) unset.add(variable)
        return value ?? whole
      })
    const fillAll = (table: Record<string, string>): Record<string, string> =>
      Object.fromEntries(Object.entries(table).map(([key, text]) => [key, fill(text)]))
    const server =
      'url' in config
        ? { ...config, url: fill(config.url), headers: fillAll(config.headers) }
        : {
            command: fill(config.command),
            args: config.args.map((arg) => fill(arg, { ...projectEnv, ...config.env })),
            env: fillAll(config.env),
          }
    const problem = problemOf(server, [...unset])
    if (problem)
      notices.push({ level: 'warning', code: 'mcp_failed', text: `The MCP server ${name} is left out: ${problem}` })
    else servers[name] = server
  }
  return { servers, notices }
}

/** It names no value, since any of them may be a secret. */
function problemOf(server: McpServerConfig, unset: string[]): string | null {
  if (unset.length > 0) return `set ${unset.join(' and ')} where the daemon starts, then run \`tenuto restart\`.`
  return 'url' in server && !URL.canParse(server.url) ? 'with its variables filled in, its url is not a URL.' : null
}
