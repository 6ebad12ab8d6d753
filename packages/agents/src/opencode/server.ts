import { randomBytes, randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import type { OpencodeClient } from '@opencode-ai/sdk/v2/client'
import { awakeTimeout, type Config, type Logger, TenutoError } from '@tenuto/contracts'
import { childEnvironment, type Sandbox } from '@tenuto/sandbox'
import { abortable, deferred } from '../abortable.ts'
import { type AgentProcess, startAgent } from '../agent-process.ts'
import type { Conditions } from '../conditions.ts'
import type { AgentDefinition } from '../definitions.ts'
import type { SessionSpec } from '../session.ts'
import { installShell } from './chat-shell.ts'
import { type Connection, connect, type ServerEvent, THROW } from './client.ts'
import { ownShell, serverEnvironment } from './rules.ts'

export interface ServerOptions {
  agent: AgentDefinition
  spec: SessionSpec
  conditions: Conditions
  /** The folder that holds the folders of its sessions. */
  workspace: string
  /** Where it keeps a folder with its chats' shells. */
  shellsRoot: string
  sandbox: Sandbox
  logger: Logger
  /** `health_interval` is also how long it has to answer. */
  timeouts: Pick<Config['pool'], 'health_interval' | 'start_timeout'>
  onEvent(event: ServerEvent): void
  /** The event stream is back after a break. No later event is delivered until this resolves. */
  onGap(): Promise<void>
}

const LISTENING = /opencode server listening on (http:\/\/\S+)/
const MISSED_CHECKS = 3
const RECONNECT_MS = { first: 20, longest: 2000 }

/** One `opencode serve` process, with its event stream and its health check. */
export class Server {
  version: string | null = null
  /** Resolves once events are flowing. */
  readonly client: Promise<OpencodeClient>
  readonly #child: AgentProcess
  readonly #shells: string
  readonly #ending = new AbortController()
  #lastWorkAt = 0
  #hasStreamed = false

  constructor(private readonly options: ServerOptions) {
    const { agent, spec, conditions, workspace, shellsRoot, sandbox } = options
    const password = randomBytes(24).toString('base64url')
    this.#shells = path.join(shellsRoot, randomUUID())
    fs.mkdirSync(this.#shells, { recursive: true })
    this.#child = startAgent(sandbox, {
      agent,
      spec,
      conditions,
      cwd: workspace,
      workspace: [workspace],
      readable: [this.#shells],
      args: ['serve', '--hostname=127.0.0.1', '--port=0'],
      env: {
        ...serverEnvironment(agent, spec),
        OPENCODE_SERVER_USERNAME: 'opencode',
        OPENCODE_SERVER_PASSWORD: password,
      },
    })
    void this.#child.crash.then((error) => this.#ending.abort(error))
    void this.#child.exited
      .then(() => fs.promises.rm(this.#shells, { recursive: true, force: true }))
      .catch((err) => options.logger.warn({ err }, "could not remove opencode's shells"))
    this.client = abortable(this.#start(password), this.ended)
  }

  /** Aborts with a `TenutoError` that says why. */
  get ended(): AbortSignal {
    return this.#ending.signal
  }

  async end(reason: TenutoError): Promise<void> {
    this.#ending.abort(reason)
    await this.#child.end()
  }

  /** Gives the chat in `cwd` its own shell, which must be there before opencode first reads that folder's config. */
  async installShell(cwd: string): Promise<string> {
    const { agent, spec, workspace, sandbox } = this.options
    const env = childEnvironment({ ...spec.env, ...agent.env })
    const wanted = ownShell(env) ?? (await (await this.client).global.config.get(THROW)).data.shell
    const guard = (agent.guard && sandbox.innerGuard?.(workspace, cwd)) || ''
    return installShell({ folder: this.#shells, cwd, wanted, env, guard })
  }

  async #start(password: string): Promise<OpencodeClient> {
    const listening = deferred<string>()
    createInterface({ input: this.#child.stdout }).on('line', (line) => {
      const url = LISTENING.exec(line)?.[1]
      if (url) listening.resolve(url)
    })
    const { client, events } = await connect(await listening.promise, password, this.ended)
    const connected = deferred()
    void this.#follow(events, connected.resolve)
    await connected.promise
    this.version = (await client.global.health(THROW)).data.version
    void this.#watch(client)
    return client
  }

  /** Reads events until the server ends, connecting again whenever the stream breaks. */
  async #follow(events: Connection['events'], onConnected: () => void): Promise<void> {
    const { logger, onEvent, onGap } = this.options
    let pause = RECONNECT_MS.first
    while (!this.ended.aborted) {
      try {
        for await (const payload of events()) {
          if (payload.type === 'server.connected') {
            pause = RECONNECT_MS.first
            await onGap()
            onConnected()
          } else if (payload.type.startsWith('message.')) {
            this.#lastWorkAt = performance.now()
            this.#hasStreamed ||= payload.type === 'message.part.delta'
          }
          onEvent(payload)
        }
      } catch (err) {
        if (!this.ended.aborted) logger.warn({ err }, "opencode's event stream failed")
      }
      await sleep(pause, undefined, { ref: false })
      pause = Math.min(2 * pause, RECONNECT_MS.longest)
    }
  }

  /** A server that is too busy to answer is left alone while its turns move on, or it loads for its first one. */
  async #watch(client: OpencodeClient): Promise<void> {
    const { agent, timeouts } = this.options
    const loadedBy = performance.now() + timeouts.start_timeout
    for (let missed = 0; missed < MISSED_CHECKS; ) {
      const since = performance.now()
      await sleep(timeouts.health_interval, undefined, { ref: false })
      if (this.ended.aborted) return
      const answered = await client.global.health({ ...THROW, signal: awakeTimeout(timeouts.health_interval) }).then(
        () => true,
        () => false,
      )
      const isLoading = !this.#hasStreamed && since < loadedBy
      missed = answered || isLoading || this.#lastWorkAt > since ? 0 : missed + 1
    }
    const message = `${agent.name} stopped answering and was ended. The next message starts it again.`
    await this.end(new TenutoError('agent_crashed', message))
  }
}
