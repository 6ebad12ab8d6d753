import { existsSync } from 'node:fs'
import path from 'node:path'
import type { Duplex } from 'node:stream'
import { defineAgents } from '@tenuto/agents'
import { TenutoError } from '@tenuto/contracts'
import { joinDatabase } from '@tenuto/db'
import { LiveConfig, startWorkerRuntime } from '@tenuto/runtime'
import { createSandbox } from '@tenuto/sandbox'
import { createWebSocketStream, WebSocket } from 'ws'
import { version } from '../../../../package.json'
import { openLog, prepareHome } from './home.ts'
import { lockHome } from './home-lock.ts'
import { followSettings, startInOrder, unlessDatabaseIsAway } from './parts.ts'

const HANDSHAKE_MS = 20_000

export interface WorkerOptions {
  home: string
  name: string
  /** By default its own `turns.max_parallel`. */
  capacity?: number
  databaseUrl: string
  front: { url: string; token: string }
}

/** The composition root of a worker. */
export async function startWorker(options: WorkerOptions): Promise<{ stop(): Promise<void> }> {
  const home = prepareHome(options.home)
  const settings = new LiveConfig(home, (stored) => {
    defineAgents(stored, home)
    return { ...stored, turns: { ...stored.turns, max_parallel: options.capacity ?? stored.turns.max_parallel } }
  })
  const { config } = settings
  const logger = openLog(home, config.log_level)
  return startInOrder(logger, async (defer) => {
    defer(lockHome(home))
    refuseFrontsHome(home)
    const sandbox = await createSandbox({ home, config, logger })
    await sandbox.endOrphans()
    const database = await joinDatabase(options.databaseUrl, logger)
    defer(() => database.close())
    defer(() => sandbox.dispose())
    const identity = { name: options.name, version }
    const runtime = await startWorkerRuntime({
      home,
      config,
      logger,
      database,
      sandbox,
      front: options.front,
      identity,
      connect: (path) => connect(options.front, path),
    })
    defer(() => unlessDatabaseIsAway(runtime.stop(), { database, config, logger }))
    defer(followSettings(settings, { logger, sandbox }, runtime.reconcile))
    logger.info({ ...identity, guarded: sandbox.available }, 'ready')
    return {}
  })
}

function connect({ url, token }: WorkerOptions['front'], path: string): Duplex {
  const options = { headers: { authorization: `Bearer ${token}` }, handshakeTimeout: HANDSHAKE_MS }
  return createWebSocketStream(new WebSocket(url + path, options))
}

/** A worker clears its home's worktrees at start, and a daemon's may hold edits that were never checkpointed. */
export function refuseFrontsHome(home: string): void {
  if (!existsSync(path.join(home, 'token'))) return
  throw new TenutoError('invalid_config', `${home} is a daemon's home. Give the worker one of its own with --home.`)
}
