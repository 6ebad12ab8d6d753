import { type Config, type ForgeConfig, nullOn, TenutoError, tokenVariables } from '@tenuto/contracts'
import { type Address, addressOf, Connection, type Forge, openForge, repoOn } from '@tenuto/forges'
import { type Repo, runGh } from '@tenuto/worktrees'
import { LRUCache } from 'lru-cache'
import { takeFromEnvironment } from '../../base/config.ts'

/** Finds the forge of an address: the one in the settings, or else GitHub with the user's `gh` login. */
export class Forges {
  readonly #tokens = new Map<string, string>()
  readonly #connections = new LRUCache<string, Connection>({ max: 100 })

  constructor(private readonly config: Config) {
    this.takeTokens()
  }

  takeTokens(): void {
    takeFromEnvironment(tokenVariables({ ...this.config, channels: {} }), this.#tokens)
  }

  configFor(address: Address | null): ForgeConfig | undefined {
    return Object.values(this.config.forges).find(({ url }) => repoOn(url, address))
  }

  /** Of a remote's spellings, the one that a forge is set for, or else the first with a host. */
  addressOf(urls: string[]): Address | null {
    const addresses = urls.map(addressOf)
    return addresses.find((address) => this.configFor(address)) ?? addresses.find(Boolean) ?? null
  }

  /** Such as `owner/name`. */
  repoOf(address: Address | null): string {
    return repoOn(this.configFor(address)?.url ?? '', address) ?? address?.path ?? ''
  }

  isSameForge(one: Address | null, other: Address | null): boolean {
    return one?.hostname === other?.hostname && this.configFor(one) === this.configFor(other)
  }

  async open(repo: Repo, address: Address | null): Promise<Forge> {
    if (!address) {
      throw new TenutoError('invalid_state', 'The remote is a folder, not a forge. Add one with `git remote add`.')
    }
    const config = this.configFor(address)
    const connection = config ? this.#configured(config) : await this.#throughGh(repo, address)
    return openForge(config?.api ?? 'github', connection, this.repoOf(address))
  }

  #configured({ url, token_env }: ForgeConfig): Connection {
    this.takeTokens()
    const token = this.#tokens.get(token_env)
    const restart = 'where the daemon starts, then run `tenuto restart`.'
    if (!token) throw new TenutoError('invalid_config', `There is no token for ${url}. Set ${token_env} ${restart}`)
    return this.#connect(url, token, `If the token lacks access, put another in ${token_env} ${restart}`)
  }

  async #throughGh(repo: Repo, { hostname, port }: Address): Promise<Connection> {
    const host = port ? `${hostname}:${port}` : hostname
    const token = await runGh(repo, ['auth', 'token', '--hostname', host]).catch(nullOn('command_failed'))
    if (token && /^\w+$/.test(token)) return this.#connect(`https://${host}`, token, 'Check `gh auth status`.')
    const message = `No forge is set for ${host}. Add one under [forges] in config.toml, or for GitHub run \`gh auth login\`.`
    throw new TenutoError('invalid_state', message)
  }

  /** A connection is kept, because it remembers a rate limit. */
  #connect(url: string, token: string, remedy: string): Connection {
    const known = this.#connections.get(url)
    const connection = known?.token === token ? known : new Connection(url, token, remedy)
    this.#connections.set(url, connection)
    return connection
  }
}
