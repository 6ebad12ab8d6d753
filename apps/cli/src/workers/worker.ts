import { serviceEnvironment, startWorker } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { collectGarbageSooner } from '../connection/heap.ts'
import { stopSignal } from '../connection/stop-signal.ts'
import { color, report } from '../terminal/output.ts'
import { readLink, workerName } from './link.ts'

export async function worker(
  invocation: Invocation,
  options: { name?: string; capacity?: number; service?: boolean },
): Promise<void> {
  const { home } = invocation
  const name = workerName(options.name)
  const signalled = stopSignal()
  if (options.service) Object.assign(process.env, serviceEnvironment(home))
  const { databaseUrl, front } = await readLink(home, process.env)
  const running = await startWorker({ home, name, capacity: options.capacity, databaseUrl, front })
  report(invocation, { name, pid: process.pid }, () => `Worker ${color.bold(name)} is taking work for ${front.url}`)
  collectGarbageSooner()
  await signalled
  await running.stop()
}
