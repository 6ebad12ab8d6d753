import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { type ErrorCode, hasCode, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { findDaemon, type LocalDaemon, readHomeFile } from './locate.ts'
import { type ServiceManager, serviceFile, startService } from './service-manager.ts'
import { ADDRESS_FILE, type Address, type StartReport } from './starter.ts'

const RIVAL_WAIT_MS = 60_000
const RIVAL_RETRY_MS = 3000
const POLL_MS = 100

/**
 * Starts the home's daemon in the background. When commands race, the home's lock picks one daemon and the losers
 * wait for it; they try again now and then, since the lock's holder may be a daemon on its way out.
 */
export async function launchDaemon(invocation: Invocation, address: Address = {}): Promise<LocalDaemon> {
  const service = await serviceOf(invocation.home)
  if (service) return startService(service).then(() => waitForDaemon(invocation.home))
  const deadline = Date.now() + RIVAL_WAIT_MS
  for (;;) {
    const refusal = await spawnDaemon(invocation, address)
    if (refusal && !hasCode(refusal, 'daemon_running')) throw refusal
    for (const retryAt = Date.now() + RIVAL_RETRY_MS; Date.now() < retryAt; await sleep(POLL_MS)) {
      const daemon = await findDaemon(invocation.home)
      if (daemon) return daemon
    }
    if (Date.now() > deadline) throw refusal ?? diedAtStart(invocation.home)
  }
}

/** The service that last ran this home's daemon, if it is still installed. A daemon beside it would lack its settings. */
export async function serviceOf(home: string): Promise<ServiceManager | null> {
  const { service } = await recallAddress(home)
  return service && existsSync(serviceFile(service)) ? service : null
}

/** Waits for a daemon that a service manager is starting, in place of the one that had `oldPid`. */
export async function waitForDaemon(home: string, oldPid?: number): Promise<LocalDaemon> {
  for (const deadline = Date.now() + RIVAL_WAIT_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const daemon = await findDaemon(home)
    if (daemon && daemon.status.pid !== oldPid) return daemon
  }
  throw new TenutoError('daemon_unreachable', 'The service did not come up. See `tenuto service logs`.')
}

/** Resolves to null once the new daemon is ready, or to the reason why it is not. */
async function spawnDaemon({ home, binPath }: Invocation, { host, port }: Address): Promise<TenutoError | null> {
  await fs.mkdir(home, { recursive: true, mode: 0o700 })
  const log = await fs.open(path.join(home, 'daemon.log'), 'a', 0o600)
  const flags = [...(host ? ['--host', host] : []), ...(port === undefined ? [] : ['--port', String(port)])]
  const child = spawn(process.execPath, [binPath, 'serve', '--no-open', '--home', home, ...flags], {
    cwd: home,
    detached: true,
    stdio: ['ignore', 'ignore', log.fd, 'ipc'],
  })
  try {
    return await new Promise((resolve, reject) => {
      child.once('error', reject)
      child.once('disconnect', () => resolve(diedAtStart(home)))
      child.once('message', ({ error }: StartReport) => {
        resolve(error && new TenutoError(error.code as ErrorCode, error.message, error))
      })
    })
  } finally {
    if (child.connected) child.disconnect()
    child.unref()
    await log.close()
  }
}

function diedAtStart(home: string): TenutoError {
  const log = path.join(home, 'daemon.log')
  return new TenutoError('daemon_unreachable', `The daemon ended as it started. See ${log}, or run \`tenuto doctor\`.`)
}

export async function recallAddress(home: string): Promise<Address> {
  return JSON.parse(readHomeFile(home, ADDRESS_FILE) || '{}')
}
