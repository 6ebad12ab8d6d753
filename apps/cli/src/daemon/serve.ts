import { messageOf } from '@tenuto/contracts'
import { type Daemon, startDaemon } from '@tenuto/server/daemon'
import type { Invocation } from '../action.ts'
import { adviseOnFirstAgent } from '../agents/agents.ts'
import { type Address, rememberAddress, tellStarter } from '../connection/launch.ts'
import { stopSignal } from '../connection/stop-signal.ts'
import { asTenutoError } from '../terminal/failure.ts'
import { color, note, report, warn } from '../terminal/output.ts'
import { version } from '../version.ts'
import { openOnDesktop, signInLink } from './open.ts'

export async function serve(invocation: Invocation, options: Address & { open: boolean }): Promise<void> {
  if (options.service) Object.assign(process.env, (await import('@tenuto/server')).serviceEnvironment(invocation.home))
  await runDaemon(invocation, options, async (daemon) => {
    const link = signInLink(daemon)
    // A log file or the journal is no place for the token.
    const shown = process.stdout.isTTY || options.open ? link : daemon.url
    report(invocation, { url: daemon.url, link: shown, pid: process.pid }, () => {
      const advice = shown === link ? '' : color.dim('  (`tenuto open` prints a link that signs in)')
      return `${color.bold(`Tenuto ${version}`)} is ready at ${color.cyan(shown)}${advice}`
    })
    if (options.open) await openOnDesktop(link)
    await daemon.agents().then(adviseOnFirstAgent, (error) => warn(`Could not list the agents: ${messageOf(error)}`))
  })
}

/** Runs the daemon in this process until a signal asks it to drain. */
export async function runDaemon(
  { home, distDir }: Invocation,
  { host, port, service }: Address,
  onReady: (daemon: Daemon) => Promise<void>,
): Promise<void> {
  const signalled = stopSignal()
  const daemon = await startDaemon({ home, host, port, distDir }).catch(async (error) => {
    await tellStarter({ error: asTenutoError(error).toJSON() })
    throw error
  })
  try {
    await rememberAddress(home, {
      host,
      service,
      port: port === undefined ? undefined : Number(new URL(daemon.url).port || 80),
    })
    await tellStarter({ error: null })
    const replaced = daemon.replaced?.then((error) => Promise.reject(error)) ?? signalled
    const ready = onReady(daemon)
    await Promise.race([signalled, replaced, ready.then(() => signalled)])
    if (process.stderr.isTTY) note(color.dim('\nStopping…'))
  } finally {
    await daemon.stop()
  }
}
