import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import { hasCode, TenutoError } from '@tenuto/contracts'
import pRetry from 'p-retry'
import { codeOf } from '../errors.ts'

const WAIT_LIMIT_MS = 20_000
const SUFFIX = '.sock'

export interface FolderLock {
  server: net.Server
  socket: string
}

/**
 * Makes this the only process that serves the current folder. Its listening socket is the lock, so the kernel
 * releases it however the process ends, and a reused pid means nothing. Each contender listens first and looks for
 * others second; so of two that overlap, at least one sees the other and steps back.
 */
export function lockFolder(): Promise<FolderLock> {
  const pauses = { minTimeout: 40, factor: 1, randomize: true, maxRetryTime: WAIT_LIMIT_MS }
  return pRetry(tryLock, { ...pauses, retries: Infinity, shouldRetry: ({ error }) => hasCode(error, 'daemon_running') })
}

async function tryLock(): Promise<FolderLock> {
  const socket = `${process.pid}-${randomBytes(4).toString('hex')}${SUFFIX}`
  const server = net.createServer().on('connection', hangUp).listen(socket)
  await once(server, 'listening')
  const others = fs.readdirSync('.').filter((name) => name.endsWith(SUFFIX) && name !== socket)
  const held = await Promise.all(others.map(isHeld))
  // A rival that looked between our bind and our listen has removed our socket as stale.
  if (!held.includes(true) && fs.existsSync(socket)) return { server: server.off('connection', hangUp), socket }
  server.close()
  for (const name of others.filter((_, at) => held[at])) resume(name)
  const message = `Another Tenuto process is using the database in ${process.cwd()}. End it with \`tenuto stop\`.`
  throw new TenutoError('daemon_running', message)
}

/** One that was paused when its daemon died has yet to notice, and would hold the folder for ever. Any other is unharmed. */
function resume(socket: string): void {
  const pid = /^([1-9]\d*)-/.exec(socket)?.[1]
  try {
    if (pid) process.kill(Number(pid), 'SIGCONT')
  } catch {
    // It has just ended, or is another user's.
  }
}

function hangUp(socket: net.Socket): void {
  socket.destroy()
}

/** Removes a socket that nobody listens on. */
async function isHeld(name: string): Promise<boolean> {
  const probe = net.connect(name)
  try {
    await once(probe, 'connect')
    return true
  } catch (error) {
    if (!['ECONNREFUSED', 'ENOENT'].includes(codeOf(error))) return true
    fs.rmSync(name, { force: true })
    return false
  } finally {
    probe.destroy()
  }
}
