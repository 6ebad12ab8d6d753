import { rmSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import path from 'node:path'
import { defineAgents } from '@tenuto/agents'
import { type AgentInfo, type Config, type DaemonFile, TenutoError } from '@tenuto/contracts'
import { type DatabaseOptions, openDatabase } from '@tenuto/db'
import { backUpBeforeMigration, checkHostSettings, clearSpools, createRuntime, LiveConfig } from '@tenuto/runtime'
import { createSandbox } from '@tenuto/sandbox'
import type { FastifyInstance } from 'fastify'
import { version } from '../../../../package.json'
import { createApp } from '../http/app.ts'
import { Token, writePrivateFile } from '../token/token.ts'
import { rememberDatabaseChoice } from './database-choice.ts'
import type { LogFile } from './home.ts'
import { type Defer, followSettings, unlessDatabaseIsAway } from './parts.ts'

export interface DaemonOptions {
  home: string
  host?: string
  port?: number
  /** The built files: the web app and the database's child. */
  distDir: string
}

export interface Front {
  url: string
  token: string
  agents(): Promise<AgentInfo[]>
  /** Resolves once every event has been handled and no reconciler is at work. */
  drain(): Promise<void>
  /** Resolves if another daemon has taken its database. It writes nothing after that, and should be stopped. */
  replaced?: Promise<TenutoError>
}

/** The composition root, on a home that this process holds. */
export async function startFront(
  options: DaemonOptions,
  source: DatabaseOptions,
  logger: LogFile,
  defer: Defer,
): Promise<Front> {
  const { home, distDir } = options
  const settings = new LiveConfig(home, (stored) => {
    defineAgents(stored, home)
    checkHostSettings(stored, Boolean(source.url))
    return { ...stored, host: options.host || stored.host, port: options.port ?? stored.port }
  })
  const { config } = settings
  logger.level = config.log_level
  const daemonFile = path.join(home, 'daemon.json')
  // One that a crash left is replaced in one step, so a client that waits for the new pid can always read it.
  defer(() => rmSync(daemonFile, { force: true }))
  const token = new Token(home)

  const sandbox = await createSandbox({ home, config, logger })
  await sandbox.endOrphans()
  await clearSpools(home)
  const database = await openDatabase({
    ...source,
    isFront: true,
    backUp: async (sql, schema) => {
      logger.info({ file: await backUpBeforeMigration({ home, sql, config }, schema) }, 'backed up before migrating')
    },
  })
  defer(() => database.close())
  rememberDatabaseChoice(home)
  defer(() => sandbox.dispose())

  const endpoint = (): Pick<Front, 'url' | 'token'> & Pick<Token, 'retired'> => ({
    url,
    token: token.value,
    retired: token.retired,
  })
  const runtime = createRuntime({ home, config, logger, database, sandbox, distDir, endpoint })
  let open = (): void => {}
  const recovered = new Promise<void>((resolve) => {
    open = resolve
  })
  const started_at = new Date().toISOString()
  const facts = { version, started_at, database: database.kind, settings, token, logger, recovered }
  const app = await createApp(runtime, facts, distDir)
  defer(() => app.close())
  defer(() => unlessDatabaseIsAway(runtime.stop(), { database, config, logger }))
  // The port comes first: a daemon that cannot have it must not have started any queued turn.
  const url: string = await listen(app, config)
  await runtime.start()
  const afterEdit = async (): Promise<void> => {
    await runtime.reconcile()
    if (runtime.access.hasTeam) await runtime.access.audit(null, 'settings.loaded')
  }
  defer(followSettings(settings, { logger, sandbox }, afterEdit))
  open()

  writePrivateFile(daemonFile, `${JSON.stringify({ url, pid: process.pid, version } satisfies DaemonFile)}\n`)
  logger.info({ url, version, database: database.kind, guarded: sandbox.available }, 'ready')
  return {
    url,
    token: token.value,
    agents: () => runtime.pool.list(),
    drain: runtime.drain,
    replaced: database.replaced,
  }
}

async function listen(app: FastifyInstance, { host, port }: Config): Promise<string> {
  await app.ready()
  await app.listen({ host, port }).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === 'EADDRINUSE') {
      const message = `Port ${port} on ${host} is in use. Pass another with --port, or --port 0 for any free one.`
      throw new TenutoError('port_in_use', message, { cause })
    }
    const message = `Tenuto cannot listen on ${host}, port ${port} (${cause.code}). Check --host and --port.`
    throw new TenutoError('invalid_config', message, { cause })
  })
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${(app.server.address() as AddressInfo).port}`
}
