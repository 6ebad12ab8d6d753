import { type Config, type McpServerConfig, messageOf, type Notice } from '@tenuto/contracts'
import { checkFields } from '@tenuto/formats'
import { childEnvironment } from '@tenuto/sandbox'
import { z } from 'zod'
import { PROVIDER_KEYS } from '../logins.ts'
import { OWN_SERVER } from '../own-tools.ts'
import type { SessionSpec } from '../session.ts'

/** A checkout's `.mcp.json`, as it is shown for trust. */
export interface McpFile {
  text: string
  trusted: boolean
}

export interface RepoServers {
  servers: Record<string, McpServerConfig>
  /** Of what is left out. */
  notices: Notice[]
}

const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g

const File = z.object({
  mcpServers: z.record(z.string(), z.unknown(), 'expected a table of servers by name').optional(),
})
const Texts = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String)).default({})
const Server = z.object({
  type: z.enum(['stdio', 'http', 'streamable-http', 'sse']).optional(),
  command: z.string().min(1).optional(),
  args: z.array(z.union([z.string(), z.number()]).transform(String)).default([]),
  env: Texts,
  url: z.string().optional(),
  headers: Texts,
  disabled: z.boolean().optional(),
})

/** The servers of a repo's `.mcp.json`, with their variables filled in for the host that runs the turn. */
export function repoServers(
  file: McpFile | undefined,
  config: Config,
  place: Pick<SessionSpec, 'cwd' | 'env'>,
  isConfined = false,
): RepoServers {
  const found: RepoServers = { servers: {}, notices: [] }
  const attempt = (what: string, work: () => void): void => {
    try {
      work()
    } catch (error) {
      const text = `${what} is left out: ${messageOf(error)}`
      found.notices.push({ level: 'warning', code: 'mcp_failed', text })
    }
  }
  if (!file) return found
  attempt("The repo's .mcp.json", () => {
    const entries = entriesOf(file)
    const shared = isConfined ? {} : sharedVariables(config)
    const variables = { ...shared, CLAUDE_PROJECT_DIR: place.cwd, PWD: place.cwd, ...place.env }
    for (const [name, entry] of entries) {
      attempt(`The MCP server ${name} of the repo's .mcp.json`, () => {
        if (name === OWN_SERVER || (!isConfined && Object.hasOwn(config.mcp_servers, name)))
          throw new Error('one of yours has its name.')
        const server = checkFields(Server, entry)
        if (!server.disabled) found.servers[name] = serverOf(server, (text) => expand(text, variables))
      })
    }
  })
  return found
}

function entriesOf({ text, trusted }: McpFile): [string, unknown][] {
  if (!trusted && !text.includes('mcpServers')) return []
  if (!trusted) throw new Error('it is not what you trusted. Read it, then run `tenuto project trust`.')
  const json: unknown = JSON.parse(text.trim() || '{}')
  const { mcpServers } = checkFields(File, json)
  if (!mcpServers && Object.keys(Object(json)).length > 0) throw new Error('expected its servers under "mcpServers".')
  return Object.entries(mcpServers ?? {})
}

function serverOf(server: z.output<typeof Server>, fill: (text: string) => string): McpServerConfig {
  const fillAll = (texts: Record<string, string>): Record<string, string> =>
    Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, fill(text)]))
  if (server.command) return { command: fill(server.command), args: server.args.map(fill), env: fillAll(server.env) }
  const url = fill(server.url ?? '')
  if (!/^https?:/i.test(url) || !URL.canParse(url)) throw new Error('expected a "command", or an http or https "url".')
  return { url, headers: fillAll(server.headers), ...(server.type === 'sse' && { type: server.type }) }
}

/** The variables that may hold a key to a model, whether or not the settings name them. */
export function modelKeyVariables(config: Config): string[] {
  const named = [...Object.values(config.providers), config.memory.embeddings].flatMap(
    (each) => each?.api_key_env ?? [],
  )
  return [...PROVIDER_KEYS, 'CLAUDE_CODE_OAUTH_TOKEN', ...named]
}

/** The daemon's environment, less Tenuto's own secrets and the keys to its models. */
function sharedVariables(config: Config): Record<string, string> {
  const secrets = new Set(modelKeyVariables(config))
  const isShared = (name: string): boolean => !secrets.has(name) && !name.startsWith('TENUTO_')
  return Object.fromEntries(Object.entries(childEnvironment({})).filter(([name]) => isShared(name)))
}

function expand(text: string, variables: Record<string, string>): string {
  const filled = text.replace(VARIABLE, (_, name: string, fallback: string | undefined) => {
    const given = Object.hasOwn(variables, name) ? variables[name] : undefined
    const value = given || (fallback ?? given)
    if (value !== undefined) return value
    const remedy = `Set it in this project's env in config.toml.`
    throw new Error(`${name} is not set, or is a secret of Tenuto's that no repo is given. ${remedy}`)
  })
  // An agent may fill in what is left, from an environment that does hold those secrets.
  if (/\$\{|\{(env|file):/.test(filled))
    throw new Error(`expected variables as \${NAME} or \${NAME:-default}, not nested.`)
  return filled
}
