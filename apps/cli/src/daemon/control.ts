import { setTimeout as sleep } from 'node:timers/promises'
import { type DaemonStatus, TenutoError } from '@tenuto/contracts'
import prettyBytes from 'pretty-bytes'
import type { Invocation } from '../action.ts'
import { connect, noticeState } from '../connection/connect.ts'
import { launchDaemon, recallAddress, serviceOf, waitForDaemon } from '../connection/launch.ts'
import { findDaemon, isAlive, type LocalDaemon, reachDaemon, recordedDaemon, sameOrigin } from '../connection/locate.ts'
import { restartService } from '../connection/service-manager.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { fields } from '../terminal/table.ts'
import { ago, count, dotted } from '../terminal/words.ts'

const POLL_MS = 50
const IDLE_POLL_MS = 500
const PATIENCE_MS = 15_000
const STOP_ANSWER_MS = 2000

type Stoppable = Pick<DaemonStatus, 'pid' | 'running_tasks'>

export async function status(invocation: Invocation): Promise<void> {
  const daemon = await reachDaemon(invocation.home)
  if (!daemon) {
    process.exitCode = 1
    return report(invocation, { running: false }, () => 'Tenuto is not running. Most commands start it.')
  }
  report(invocation, { running: true, url: daemon.endpoint.url, ...daemon.status }, (shown) =>
    fields({
      Daemon: dotted(
        `version ${shown.version}`,
        shown.pid > 0 && `pid ${shown.pid}`,
        `started ${ago(shown.started_at)}`,
        shown.memory_bytes > 0 && prettyBytes(shown.memory_bytes),
      ),
      Address: dotted(shown.url, shown.public_url),
      Home: shown.home,
      Database: shown.database,
      Guard: shown.sandbox.available ? 'on' : `off: ${shown.sandbox.reason}`,
      ...(shown.sandbox.container && { Containers: shown.sandbox.container.problem ?? shown.sandbox.container.image }),
      Work: dotted(
        `${shown.running_tasks} running`,
        `${shown.pending_tasks} queued`,
        count(shown.warm_sessions, 'warm session'),
      ),
    }),
  )
  noticeState(daemon.status)
}

export async function stop(invocation: Invocation): Promise<void> {
  refuseOtherDaemon(invocation)
  const daemon = await findToStop(invocation)
  if (daemon) await endDaemon(daemon)
  report(invocation, { stopped: daemon !== null }, () => (daemon ? success('Stopped.') : 'Tenuto is not running.'))
}

/** A daemon whose database is away cannot give its status, and is known by the home's lock. */
async function findToStop({ home }: Invocation): Promise<Stoppable | null> {
  try {
    return (await findDaemon(home, STOP_ANSWER_MS))?.status ?? null
  } catch (error) {
    const { holdsHome } = await import('@tenuto/server')
    const pid = recordedDaemon(home)?.pid
    if (pid && holdsHome(home, pid)) return { pid, running_tasks: 0 }
    throw error
  }
}

export async function restart(invocation: Invocation, { whenIdle }: { whenIdle?: boolean }): Promise<void> {
  refuseOtherDaemon(invocation)
  let old = await findDaemon(invocation.home)
  const { checkDatabaseChoice, checkSettings } = await import('@tenuto/server')
  const service = await serviceOf(invocation.home)
  // A daemon that works is not traded for one that cannot start.
  if (old) checkSettings(invocation.home)
  if (old && !service) checkDatabaseChoice(invocation.home)
  if (old && whenIdle) old = await onceIdle(invocation, old)
  const address = old ? await recallAddress(invocation.home) : {}
  if (service) await restartService(service)
  else if (old) await endDaemon(old.status)
  const { endpoint, status } = service
    ? await waitForDaemon(invocation.home, old?.status.pid)
    : await launchDaemon(invocation, address)
  report(invocation, { url: endpoint.url, pid: status.pid, version: status.version }, ({ url, version }) =>
    success(`Tenuto ${version} is running at ${url}`),
  )
}

export async function printToken(invocation: Invocation): Promise<void> {
  const { token } = (await connect(invocation)).endpoint()
  report(invocation, { token }, () => token)
}

export async function rotateToken(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.rotateToken(), ({ token }) => {
    const next = process.env.TENUTO_TOKEN ? `Set TENUTO_TOKEN to ${token}` : '`tenuto open` signs a browser in again.'
    return `${success('The token is replaced, and every client is signed out.')} ${next}`
  })
}

/** Stopping takes a signal, so it reaches only the daemon of a home on this machine. */
function refuseOtherDaemon({ home }: Invocation): void {
  const named = process.env.TENUTO_URL?.trim()
  const own = recordedDaemon(home)
  if (named && !(own && sameOrigin(named, own.url))) {
    throw new TenutoError(
      'invalid_state',
      `TENUTO_URL names a daemon other than that of ${home}. Unset it, or pass that daemon's --home.`,
    )
  }
}

export async function endDaemon({ pid, running_tasks }: Stoppable): Promise<void> {
  if (running_tasks > 0) note(color.dim(`Giving ${count(running_tasks, 'running turn')} a moment to end…`))
  process.kill(pid, 'SIGTERM')
  const slow = setTimeout(() => note(color.dim(`Still waiting for process ${pid} to drain…`)), PATIENCE_MS)
  while (isAlive(pid)) await sleep(POLL_MS)
  clearTimeout(slow)
}

/** Idle on two looks in a row, since a flow has no task for a moment between its steps. */
async function onceIdle({ home }: Invocation, first: LocalDaemon): Promise<LocalDaemon | null> {
  const workOf = ({ status }: LocalDaemon): number => status.running_tasks + status.pending_tasks
  if (workOf(first) > 0) note(color.dim(`Waiting for ${count(workOf(first), 'turn')} to end. Ctrl-C gives up.`))
  for (let before = first; ; ) {
    await sleep(IDLE_POLL_MS)
    const now = await findDaemon(home)
    if (!now || workOf(before) + workOf(now) === 0) return now
    before = now
  }
}
