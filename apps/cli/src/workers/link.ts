import { hostname } from 'node:os'
import type { Endpoint } from '@tenuto/client'
import { TenutoError } from '@tenuto/contracts'
import { createApi } from '../connection/api.ts'
import { namedEndpoint } from '../connection/locate.ts'

const NAME = /^[\w.-]{1,64}$/

export function workerName(name: string = hostname()): string {
  if (NAME.test(name) && name !== 'front') return name
  throw new TenutoError(
    'invalid_request',
    'Name a worker with up to 64 letters, digits, dots and dashes, and not "front".',
  )
}

/** How a worker reaches its front and their database. The front is asked whether it can have workers. */
export async function readLink(
  home: string,
  env: NodeJS.ProcessEnv,
): Promise<{ databaseUrl: string; front: Endpoint }> {
  const databaseUrl = env.TENUTO_DATABASE_URL
  const named = namedEndpoint(home, env)
  if (!databaseUrl || !named) {
    const renamed =
      !databaseUrl && env.DATABASE_URL
        ? " DATABASE_URL is not read. If it names that server, rename it, for a service in the home's service.env."
        : ''
    const message = `A worker needs TENUTO_DATABASE_URL (the front's PostgreSQL server), TENUTO_URL and TENUTO_TOKEN. Set all three.${renamed}`
    throw new TenutoError('invalid_config', message)
  }
  const front = { ...named, url: named.url.replace(/\/+$/, '') }
  if ((await createApi(front).getStatus()).database === 'server') return { databaseUrl, front }
  const message = `The daemon at ${front.url} uses its embedded database. Move it to the server in TENUTO_DATABASE_URL first.`
  throw new TenutoError('invalid_config', message)
}
