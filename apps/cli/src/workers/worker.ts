import { hostname } from 'node:os'
import { createApi, type Endpoint } from '@tenuto/client'
import { TenutoError } from '@tenuto/contracts'
import { startWorker } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { namedEndpoint } from '../daemon/locate.ts'
import { stopSignal } from '../daemon/stop-signal.ts'
import { color, report } from '../terminal/output.ts'

const NAME = /^[\w.-]{1,64}$/

export async function worker(invocation: Invocation, options: { name?: string; capacity?: number }): Promise<void> {
  const { name = hostname(), capacity } = options
  if (!NAME.test(name) || name === 'front') {
    throw new TenutoError(
      'invalid_request',
      'Name a worker with up to 64 letters, digits, dots and dashes, and not "front".',
    )
  }
  const signalled = stopSignal()
  const databaseUrl = process.env.DATABASE_URL
  const named = namedEndpoint(invocation.home)
  if (!databaseUrl || !named) {
    const message =
      "A worker needs DATABASE_URL (the front's PostgreSQL server), TENUTO_URL and TENUTO_TOKEN. Set all three."
    throw new TenutoError('invalid_config', message)
  }
  const front = { ...named, url: named.url.replace(/\/+$/, '') }
  await checkFront(front)
  const running = await startWorker({ home: invocation.home, name, capacity, databaseUrl, front })
  report(invocation, { name, pid: process.pid }, () => `Worker ${color.bold(name)} is taking work for ${front.url}`)
  await signalled
  await running.stop()
}

async function checkFront(front: Endpoint): Promise<void> {
  if ((await createApi(front).getStatus()).database === 'server') return
  const message = `The daemon at ${front.url} uses its embedded database. Move it to the server in DATABASE_URL first.`
  throw new TenutoError('invalid_config', message)
}
