import type { Api, Endpoint } from '@tenuto/client'
import { type DaemonStatus, HOOK_DEPTH_VARIABLE, HookDepth } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, note, warn } from '../terminal/output.ts'
import { printable, printableLine } from '../terminal/printable.ts'
import { version } from '../version.ts'
import { createApi } from './api.ts'
import { launchDaemon, recallAddress } from './launch.ts'
import { findDaemon, namedEndpoint, recordedDaemon } from './locate.ts'
import type { Address } from './starter.ts'

export interface Connection {
  api: Api
  /** Where the daemon is now: it follows a restart on another port, and a new token. */
  endpoint(): Endpoint
  /** Starts the home's daemon again if it has gone. */
  revive(): Promise<void>
}

/** Reaches the daemon that `TENUTO_URL` names, or else the home's, which is started in the background if need be. */
export async function connect(invocation: Invocation): Promise<Connection> {
  const named = namedEndpoint(invocation.home)
  if (named) {
    const api = createApi(named)
    noticeState(await api.getStatus())
    return { api, endpoint: () => named, revive: async () => void (await api.getStatus()) }
  }
  let known = await ensureDaemon(invocation)
  const endpoint = (): Endpoint => {
    known = recordedDaemon(invocation.home) ?? known
    return known
  }
  return {
    api: followingApi(endpoint),
    endpoint,
    revive: async () => void (await ensureDaemon(invocation, await recallAddress(invocation.home))),
  }
}

/** Asks where the daemon is before each call. */
export function followingApi(endpoint: () => Endpoint): Api {
  return createApi({
    get url(): string {
      return endpoint().url
    },
    get token(): string {
      return endpoint().token
    },
  })
}

async function ensureDaemon(invocation: Invocation, address: Address = {}): Promise<Endpoint> {
  const running = await findDaemon(invocation.home)
  if (!running) note(color.dim('Starting Tenuto in the background; `tenuto stop` ends it.'))
  const { endpoint, status } = running ?? (await launchDaemon(invocation, address))
  if (!invocation.chatId) noticeState(status)
  return endpoint
}

export function noticeState({ version: theirs, settings_error }: DaemonStatus): void {
  if (settings_error) warn(`The last good settings are still in force. ${printable(settings_error)}`)
  if (theirs === version) return
  const advice = 'Run `tenuto restart --when-idle` to replace it.'
  warn(`The daemon is version ${printableLine(theirs)} and this command is ${version}. ${advice}`)
}

/** Set when a hook runs this command, so that the work it starts counts as nested. */
export function hookDepth(): number | undefined {
  return HookDepth.safeParse(Number(process.env[HOOK_DEPTH_VARIABLE])).data
}
