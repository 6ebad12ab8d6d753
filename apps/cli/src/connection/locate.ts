import { readFileSync } from 'node:fs'
import path from 'node:path'
import type { Endpoint } from '@tenuto/client'
import { awakeTimeout, type DaemonStatus, hasCode, parseDaemonFile, TenutoError } from '@tenuto/contracts'
import { createApi } from './api.ts'

export interface LocalDaemon {
  endpoint: Endpoint
  status: DaemonStatus
}

/** Longer than the daemon waits for its database, so that it can say when that is what does not answer. */
const ANSWER_MS = 25_000
const HEALTH_MS = 5000
export const LOGIN_FILE = 'login.json'

/**
 * The home's daemon, or null if none runs. `daemon.json` outlives a crash, and both its pid and its port may have
 * passed to others, so it counts only if that address takes this home's token and reports that very pid.
 */
export async function findDaemon(home: string, patienceMs = ANSWER_MS): Promise<LocalDaemon | null> {
  const recorded = recordedDaemon(home)
  if (!recorded || !isAlive(recorded.pid)) return null
  const { pid, ...endpoint } = recorded
  const signal = awakeTimeout(patienceMs)
  try {
    const status = await createApi(endpoint).getStatus({}, { signal })
    return status.pid === pid ? { endpoint, status } : null
  } catch (cause) {
    if (hasCode(cause, 'daemon_unreachable', 'unauthorized', 'forbidden', 'not_found', 'shutting_down')) return null
    if (!signal.aborted) throw cause
    const advice = `If process ${pid} is Tenuto, end it yourself; if not, delete ${path.join(home, 'daemon.json')}.`
    throw new TenutoError('daemon_unreachable', `Nothing answers at ${endpoint.url}. ${advice}`, { cause })
  }
}

/** The daemon that `TENUTO_URL` names, or else the home's if it runs. It starts none. */
export async function reachDaemon(home: string): Promise<LocalDaemon | null> {
  const endpoint = namedEndpoint(home)
  return endpoint ? { endpoint, status: await createApi(endpoint).getStatus() } : findDaemon(home)
}

/** The address of the daemon that `reachDaemon` would ask, if it answers that its database does not. */
export async function daemonWithoutDatabase(home: string): Promise<string | null> {
  const endpoint = namedEndpoint(home) ?? recordedDaemon(home)
  try {
    if (endpoint) await createApi(endpoint).getHealth({}, { signal: awakeTimeout(HEALTH_MS) })
    return null
  } catch (error) {
    return (hasCode(error, 'database_unavailable') && endpoint?.url) || null
  }
}

/** What the home says of its daemon, unchecked. */
export function recordedDaemon(home: string): (Endpoint & { pid: number }) | null {
  const token = readHomeFile(home, 'token')
  const file = parseDaemonFile(readHomeFile(home, 'daemon.json'))
  return file && token ? { url: file.url, pid: file.pid, token } : null
}

/** What `tenuto login` kept. */
export function savedLogin(home: string): Endpoint | null {
  const text = readHomeFile(home, LOGIN_FILE)
  if (!text) return null
  try {
    const { url, token } = JSON.parse(text)
    return { url: new URL(url).origin, token: String(token) }
  } catch (cause) {
    const message = `${path.join(home, LOGIN_FILE)} is damaged. Run \`tenuto login\` again, or \`tenuto logout\`.`
    throw new TenutoError('invalid_config', message, { cause })
  }
}

/** The daemon that `TENUTO_URL` names, or else the one that this home is logged in to, if any. */
export function namedEndpoint(home: string, env: NodeJS.ProcessEnv = process.env): Endpoint | null {
  const url = env.TENUTO_URL?.trim()
  if (!url) return savedLogin(home)
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new TenutoError('invalid_config', `TENUTO_URL must be like http://127.0.0.1:4747, and is "${url}".`)
  }
  const own = recordedDaemon(home)
  const token = env.TENUTO_TOKEN?.trim() || (own && sameOrigin(own.url, url) && own.token)
  if (token) return { url, token }
  throw new TenutoError(
    'unauthorized',
    "TENUTO_URL is set, so set TENUTO_TOKEN to your token, or to the `token` file in that daemon's home.",
  )
}

export function sameOrigin(one: string, other: string): boolean {
  return URL.canParse(one) && new URL(one).origin === new URL(other).origin
}

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0) && !isZombie(pid)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** In a container with no init, nothing reaps a background daemon that has ended. */
function isZombie(pid: number): boolean {
  return process.platform === 'linux' && /^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'))
}

/** Empty if the file is not there. */
export function readHomeFile(home: string, name: string): string {
  try {
    return readFileSync(path.join(home, name), 'utf8').trim()
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return ''
    throw error
  }
}
