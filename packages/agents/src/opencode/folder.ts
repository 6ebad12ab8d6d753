import type { Agent, McpLocalConfig, McpRemoteConfig, Model, OpencodeClient } from '@opencode-ai/sdk/v2/client'
import { type AgentOffer, awakeTimeout, type McpServerConfig, TenutoError } from '@tenuto/contracts'
import type { AgentDefinition } from '../definitions.ts'
import type { SessionSpec } from '../session.ts'
import { startOf } from '../start-folder.ts'
import { THROW } from './client.ts'
import { explain } from './errors.ts'
import type { Server } from './server.ts'

const RELEASE_MS = 5000

/** What one server knows about one working folder. opencode keeps config, models and MCP servers by folder. */
export class Folder {
  offer: AgentOffer = { models: [], modes: [], commands: [], default_model: null }
  /** By `provider/model`. */
  readonly models = new Map<string, Model>()
  /** opencode's own agents, which Tenuto calls modes. The default is first. */
  agents: Agent[] = []
  /** Why each of the MCP servers that did not connect failed. */
  readonly mcpFailures = new Map<string, string>()

  static async open(server: Server, agent: AgentDefinition, spec: SessionSpec): Promise<Folder> {
    try {
      const folder = new Folder(server, await server.client, startOf(spec))
      const shell = spec.access === 'write' ? await server.installShell(spec.cwd) : null
      await Promise.all([folder.#readOffer(spec, shell), folder.#connectMcpServers(spec)])
      return folder
    } catch (error) {
      throw await explain(error, agent, server)
    }
  }

  private constructor(
    readonly server: Server,
    readonly client: OpencodeClient,
    readonly directory: string,
  ) {}

  /** opencode starts a folder's file services and its tools at their first use, which takes most of a second. */
  async preload(): Promise<void> {
    const { client, directory } = this
    await Promise.all([client.file.list({ directory, path: '.' }, THROW), client.tool.ids({ directory }, THROW)])
  }

  /** Ends the folder's MCP servers, language servers and watchers. */
  async release(): Promise<void> {
    const signal = awakeTimeout(RELEASE_MS)
    await this.client.instance.dispose({ directory: this.directory }, { ...THROW, signal })
  }

  async #readOffer({ access }: SessionSpec, shell: string | null): Promise<void> {
    const { client, directory } = this
    const [config, providers, agents, commands] = await Promise.all([
      client.config.get({ directory }, THROW),
      client.config.providers({ directory }, THROW),
      client.app.agents({ directory }, THROW),
      // A command's template can run a shell, and no permission is asked for that.
      access === 'write' ? client.command.list({ directory }, THROW) : { data: [] },
    ])
    if (shell !== null && config.data.shell !== shell) {
      const remedy = "Set `shell` in opencode's global config instead, or update opencode."
      throw new TenutoError(
        'agent_unavailable',
        `opencode did not take the shell that keeps its chats apart. ${remedy}`,
      )
    }
    for (const provider of providers.data.providers) {
      for (const model of Object.values(provider.models)) this.models.set(`${provider.id}/${model.id}`, model)
    }
    this.agents = agents.data
    this.offer = {
      models: [...this.models].map(([id, { name }]) => ({ id, name })),
      modes: agents.data
        .filter(({ mode, hidden }) => mode !== 'subagent' && !hidden)
        .map(({ name, description }) => ({ id: name, name, ...(description && { description }) })),
      commands: commands.data.map(({ name, description }) => ({ name, description: description ?? '' })),
      default_model: config.data.model ?? null,
    }
  }

  async #connectMcpServers({ access, mcpServers }: SessionSpec): Promise<void> {
    const { client, directory } = this
    if (access === 'read_only') {
      const own = Object.keys((await client.mcp.status({ directory }, THROW)).data)
      await Promise.all(own.map((name) => client.mcp.disconnect({ directory, name }, THROW)))
    }
    const add = async ([name, server]: [string, McpServerConfig]): Promise<void> => {
      const status = (await client.mcp.add({ directory, name, config: mcpConfig(server) }, THROW)).data[name]
      if (status?.status === 'connected') return
      this.mcpFailures.set(name, status && 'error' in status ? status.error : (status?.status ?? 'no answer'))
    }
    await Promise.all(Object.entries(mcpServers).map(add))
  }
}

function mcpConfig(server: McpServerConfig): McpLocalConfig | McpRemoteConfig {
  if ('command' in server) return { type: 'local', command: [server.command, ...server.args], environment: server.env }
  return { type: 'remote', url: server.url, headers: server.headers, oauth: false }
}
