// The database starts once this has loaded, so it imports little.
import { type Daemon, startDaemon } from '@tenuto/server/daemon'
import type { Invocation } from '../action.ts'
import { collectGarbageSooner } from '../connection/heap.ts'
import { type Address, rememberAddress, tellStarter } from '../connection/starter.ts'
import { stopSignal } from '../connection/stop-signal.ts'
import { asTenutoError } from '../terminal/failure.ts'
import { color, note } from '../terminal/output.ts'

export async function serve(invocation: Invocation, options: Address & { open: boolean }): Promise<void> {
  if (options.service) Object.assign(process.env, (await import('@tenuto/server')).serviceEnvironment(invocation.home))
  await runDaemon(invocation, options, async (daemon) =>
    (await import('./ready.ts')).announce(invocation, daemon, options),
  )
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
    const ready = onReady(daemon).then(collectGarbageSooner)
    await Promise.race([signalled, replaced, ready.then(() => signalled)])
    if (process.stderr.isTTY) note(color.dim('\nStopping…'))
  } finally {
    await daemon.stop()
  }
}
