import { randomUUID } from 'node:crypto'
import type { Logger, McpServerConfig } from '@tenuto/contracts'
import type { Sandbox, SandboxedProcess } from '@tenuto/sandbox'
import { bridgeTo, type HttpServer } from '../mcp-bridge/entry.ts'

type Servers = Record<string, McpServerConfig>

interface RelayOptions {
  sandbox: Sandbox
  distDir: string
  logger: Logger
}

const MOST_LINKS = 64

// In these scripts, `$1` is a folder in the container. A shell gives a background command no input unless it is told to.
const PREPARE = 'mkdir -p "$1"; mkfifo "$1/calls" 2>/dev/null'
/** Prints each call, until its own input ends. */
const LISTEN = `${PREPARE}; cat 0<>"$1/calls" & read -r _; rm -rf "$1"`
/** What the agent starts in place of the server number `$2`. */
const CALL = `${PREPARE}; link=$1/$2-$$; rm -f "$link.up" "$link.down"; mkfifo "$link.up" "$link.down"
echo "$2-$$" > "$1/calls"; exec 3<&0; cat <&3 > "$link.up" & exec cat < "$link.down"`
/** The other end of the call `$2`. */
const ANSWER = 'exec 3<&0; cat <&3 > "$1/$2.down" & exec cat < "$1/$2.up"'

/**
 * Lets an agent in a container use the MCP servers that have an address, Tenuto's own among them, with no network and
 * without their credentials. Each becomes a stdio server whose bytes pass through named pipes and the engine's `exec`
 * to a bridge on the host. All of that ends with the agent.
 */
export function relayServers(agent: SandboxedProcess, servers: Servers, options: RelayOptions): Servers {
  const { beside } = agent
  const remote = Object.values(servers).filter((server) => 'url' in server)
  if (!beside || remote.length === 0) return servers
  const folder = `/tmp/tenuto-mcp-${randomUUID()}`
  const links = new Set<SandboxedProcess>()
  const listener = beside(LISTEN, folder)
  let isOver = false

  const answer = (call: string): void => {
    const server = remote[Number(/^(\d+)-\d+$/.exec(call)?.[1])]
    if (!server || isOver || links.size >= MOST_LINKS) return
    try {
      const link = connect(server, () => beside(ANSWER, folder, call), options)
      links.add(link)
      void link.exited.then(() => links.delete(link))
    } catch (err) {
      options.logger.warn({ err }, 'could not relay an MCP server into a container')
    }
  }
  let rest = ''
  listener.stdout.setEncoding('utf8').on('data', (text: string) => {
    const lines = (rest + text).split('\n')
    rest = lines.pop()?.slice(-100) ?? ''
    for (const line of lines) answer(line)
  })
  void agent.exited.then(() => {
    isOver = true
    return Promise.all([listener, ...links].map((each) => each.end()))
  })

  const standIn = (server: McpServerConfig): McpServerConfig =>
    'url' in server
      ? { command: '/bin/sh', args: ['-c', CALL, 'sh', folder, String(remote.indexOf(server))], env: {} }
      : server
  return Object.fromEntries(Object.entries(servers).map(([name, server]) => [name, standIn(server)]))
}

function connect(
  server: HttpServer,
  open: () => SandboxedProcess,
  { sandbox, distDir }: RelayOptions,
): SandboxedProcess {
  const bridge = sandbox.spawn({ ...bridgeTo(server, distDir), cwd: '/', policy: { kind: 'none' } })
  const link = open()
  link.stdout.pipe(bridge.stdin)
  bridge.stdout.pipe(link.stdin)
  for (const each of [link, bridge]) each.stderr.resume()
  void link.exited.then(() => bridge.end())
  return link
}
