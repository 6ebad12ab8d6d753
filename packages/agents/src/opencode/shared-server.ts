import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { awakeTimeout, messageOf, TenutoError } from '@tenuto/contracts'
import { abortable, onAbort } from '../abortable.ts'
import type { SessionSpec } from '../session.ts'
import { startOf } from '../start-folder.ts'
import type { ServerEvent } from './client.ts'
import { Folder } from './folder.ts'
import { Server, type ServerOptions } from './server.ts'

/** A session, as the server that it shares sees it. */
export interface Tenant {
  spec: SessionSpec
  isBusy(): boolean
  onEvent(event: ServerEvent): void
  catchUp(): Promise<void>
  onLost(error: TenutoError): void
}

type SharedServerOptions = Omit<ServerOptions, 'onEvent' | 'onGap'> & { onStopped(): void }

/** The pauses before each restart in a row. A server that still dies is given up until the next message. */
const BACKOFF_MS = [250, 1000, 4000, 15_000]
const STEADY_MS = 60_000

/** The server of one group of sessions. It is restarted for as long as it has a session, and stops with the last. */
export class SharedServer {
  readonly #tenants = new Set<Tenant>()
  /** Those whose turn goes on although it was stopped. */
  readonly #stuck = new Set<Tenant>()
  readonly #stopped = new AbortController()
  readonly #folders = new Map<string, Promise<Folder>>()
  readonly #releases = new Map<string, Promise<unknown>>()
  #server: Promise<Server>
  #restarts = 0

  constructor(private readonly options: SharedServerOptions) {
    this.#server = Promise.resolve(this.#launch(false))
  }

  /** opencode sets MCP servers by folder, so sessions in one folder share a server only if theirs are the same. */
  admits(spec: SessionSpec): boolean {
    if (this.#stuck.size > 0) return false
    return this.#tenantsIn(startOf(spec)).every((tenant) => isDeepStrictEqual(tenant.spec.mcpServers, spec.mcpServers))
  }

  join(tenant: Tenant): void {
    this.#tenants.add(tenant)
  }

  /** The tenant's folder on the running server. It is set up at first use, and again after a restart. */
  async folder({ spec }: Tenant): Promise<Folder> {
    const server = await this.#server
    await this.#releases.get(startOf(spec))
    const known = this.#folders.get(startOf(spec))
    if (known) return known
    const folder = Folder.open(server, this.options.agent, spec)
    this.#folders.set(startOf(spec), folder)
    folder.catch(() => this.#folders.get(startOf(spec)) === folder && this.#folders.delete(startOf(spec)))
    return folder
  }

  async leave(tenant: Tenant): Promise<void> {
    if (!this.#tenants.delete(tenant)) return
    if (this.#tenants.size === 0) return this.stop()
    const cwd = startOf(tenant.spec)
    const folder = this.#folders.get(cwd)
    if (!folder || this.#tenantsIn(cwd).length > 0) return
    this.#folders.delete(cwd)
    const release = folder
      .then((open) => open.release())
      .catch((err) => this.options.logger.debug({ err, cwd }, 'opencode did not release a folder'))
      .finally(() => this.#releases.get(cwd) === release && this.#releases.delete(cwd))
    this.#releases.set(cwd, release)
  }

  /**
   * Ends a server that will not stop a turn. Where that would cost other sessions theirs, it is ended after them, and
   * takes no new session meanwhile. The stuck turn is granted nothing more, since nobody answers its requests.
   */
  async force(stuck: Tenant, over: Promise<unknown>): Promise<void> {
    this.#stuck.add(stuck)
    void over.then(() => this.#stuck.delete(stuck))
    await this.endIfStuck()
  }

  /** Ends the server if a turn is stuck and no other is running. Called at the end of every turn. */
  async endIfStuck(): Promise<void> {
    if (this.#stuck.size === 0) return
    if ([...this.#tenants].some((tenant) => !this.#stuck.has(tenant) && tenant.isBusy())) return
    const message = `${this.options.agent.name} ignored a stop and was ended. Send the message again.`
    const server = await this.#server.catch(() => null)
    await server?.end(new TenutoError('agent_crashed', message))
  }

  async stop(): Promise<void> {
    const reason = new TenutoError('interrupted', `${this.options.agent.name} was closed. Send the message again.`)
    this.#stopped.abort(reason)
    this.options.onStopped()
    const server = await this.#server.catch(() => null)
    await server?.end(reason)
  }

  #tenantsIn(cwd: string): Tenant[] {
    return [...this.#tenants].filter((tenant) => startOf(tenant.spec) === cwd)
  }

  #launch(isRestart: boolean): Server {
    const { agent, logger, timeouts } = this.options
    const server = new Server({
      ...this.options,
      onEvent: (event) => {
        for (const tenant of this.#tenants) tenant.onEvent(event)
      },
      onGap: async () => void (await Promise.all([...this.#tenants].map((tenant) => tenant.catchUp()))),
    })
    // The pool times a first start; nobody waits for a restart.
    const started = isRestart ? abortable(server.client, awakeTimeout(timeouts.start_timeout)) : server.client
    started.catch((err) => {
      logger.debug({ err, agent: agent.name }, 'opencode did not start')
      return server.end(new TenutoError('agent_crashed', `${agent.name} did not start: ${messageOf(err)}`))
    })
    const launchedAt = performance.now()
    onAbort(server.ended, () => {
      if (performance.now() - launchedAt > STEADY_MS) this.#restarts = 0
      this.#recover(server, isRestart || server.version !== null)
    })
    return server
  }

  #recover(dead: Server, hasWorked: boolean): void {
    if (this.#stopped.signal.aborted) return
    const error: TenutoError = dead.ended.reason
    const pause = hasWorked ? BACKOFF_MS[this.#restarts++] : undefined
    this.options.logger.warn({ err: error, restart_in_ms: pause }, 'an opencode server has ended')
    this.#folders.clear()
    this.#stuck.clear()
    if (pause !== undefined) {
      this.#server = this.#restart(dead, pause)
      this.#server.catch(() => this.#abandon(error))
    }
    if (pause === undefined) this.#abandon(error)
    else for (const tenant of this.#tenants) if (tenant.isBusy()) tenant.onLost(error)
  }

  async #restart(dead: Server, pause: number): Promise<Server> {
    await dead.end(dead.ended.reason)
    await sleep(pause, undefined, { signal: this.#stopped.signal })
    return this.#launch(true)
  }

  #abandon(error: TenutoError): void {
    this.options.onStopped()
    for (const tenant of this.#tenants) tenant.onLost(error)
  }
}
