import type { Logger, McpServerConfig, MemoryConfig } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { McpProvider, type ToolCaller } from './mcp.ts'
import { builtInProvider, type MemoryProvider } from './provider.ts'

export interface ProviderOptions {
  config: MemoryConfig
  logger: Logger
  /** Absent on a worker, which only writes. The front sends the server what it wrote. */
  connectMcp?(server: McpServerConfig): ToolCaller
}

/** The one provider that the settings name. When they change, the last one is closed. */
export class ActiveProvider {
  #current: { settings: string; provider: MemoryProvider } | undefined

  constructor(
    private readonly sql: Queryable,
    private readonly options: ProviderOptions,
  ) {}

  get(): MemoryProvider {
    const { config, logger } = this.options
    const settings = JSON.stringify([config.provider, config.mcp])
    if (this.#current?.settings !== settings) {
      this.close().catch((err: unknown) => logger.warn({ err }, 'could not close the memory provider'))
      this.#current = { settings, provider: this.#create() }
    }
    return this.#current.provider
  }

  async close(): Promise<void> {
    await this.#current?.provider.close()
  }

  #create(): MemoryProvider {
    const { config, logger, connectMcp } = this.options
    const { provider, mcp } = config
    const fallback = builtInProvider(this.sql, provider === 'window' ? provider : 'builtin')
    if (provider !== 'mcp' || !mcp || !connectMcp) return fallback
    return new McpProvider({ sql: this.sql, config, logger, fallback, server: mcp, client: connectMcp(mcp) })
  }
}
