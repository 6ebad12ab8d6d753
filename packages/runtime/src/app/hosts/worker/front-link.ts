import { Readable } from 'node:stream'
import { ErrorBody, type ErrorCode, hasCode, TenutoError } from '@tenuto/contracts'
import { liftedBoundary, packObjects, type Store, type StoreRules, unpackObjects } from '@tenuto/worktrees'
import { retryUntil } from '../../../base/retry.ts'
import type { ToolEndpoint } from '../../../engine/agent-tools.ts'
import { ownerOf } from '../../../workspace/stage.ts'
import { type Briefing, HOST_PATHS, type Hold } from '../protocol.ts'
import { SHARED } from './mirror.ts'

const GATEWAY_ERRORS = [502, 503, 504]

/** A hold, with the signal that it has ended. */
export interface LiveHold extends Hold {
  ended: AbortSignal
}

/** A worker's calls to the front. Each waits for a front that is away, for as long as the hold lasts. */
export class FrontLink {
  constructor(private readonly endpoint: ToolEndpoint) {}

  brief(hold: LiveHold, task: string | null, needs_copies: boolean): Promise<Briefing> {
    return this.call(hold, HOST_PATHS.brief, { task, needs_copies })
  }

  call<Answer>(hold: LiveHold, path: string, fields: object): Promise<Answer> {
    return untilReached(hold, async () => (await this.#post(hold, path, fields)).json().catch(unreachable))
  }

  /** Brings what the store lacks of these commits and trees. */
  async fetch(hold: LiveHold, store: Store, ids: string[]): Promise<void> {
    const present = await Promise.all(ids.map((id) => isShared(store, id)))
    const wanted = [...new Set(ids.filter((_, at) => !present[at]))]
    if (wanted.length === 0) return
    await this.#receive(hold, store, wanted, await sharedIds(store))
    await Promise.all(wanted.map((id) => markShared(store, id)))
  }

  /** Before new rules say that a shallow history goes further back, brings what lies behind its old end. */
  async deepen(hold: LiveHold, store: Store, rules: StoreRules): Promise<void> {
    const lifted = await liftedBoundary(store, rules)
    if (lifted.length === 0) return
    await this.#receive(hold, store, lifted, []).catch((error) => {
      if (!hasCode(error, 'git_failed')) throw error
      // The front has dropped that history, so no commit here can be counted on to be whole.
      return store.unpin(SHARED)
    })
  }

  #receive(hold: LiveHold, store: Store, wanted: string[], known: string[]): Promise<void> {
    return untilReached(hold, async () => {
      const { body } = await this.#post(hold, HOST_PATHS.fetch, { wanted, known })
      await unpackObjects(store, download(body))
    })
  }

  /** Resolves once the front has the commit on disk, under the chat's ref `name`. */
  async push(hold: LiveHold, store: Store, name: string, commit: string): Promise<void> {
    const query = new URLSearchParams({ chat: hold.chat, fence: String(hold.fence), name, commit })
    // The front may have pruned any other commit that it once shared.
    const pins = await Promise.all(['baseline', 'checkpoint', name].map((pin) => store.pinned(ownerOf(hold.chat), pin)))
    const known = pins.filter((id) => id !== null)
    await untilReached(hold, async () => {
      const pack = await packObjects(store, [commit], known)
      const sent = this.#send(hold, `${HOST_PATHS.push}?${query}`, 'application/x-git-pack', Readable.toWeb(pack))
      await (await sent.finally(() => pack.destroy())).text().catch(unreachable)
    })
    await markShared(store, commit)
  }

  #post(hold: LiveHold, path: string, fields: object): Promise<Response> {
    return this.#send(hold, path, 'application/json', JSON.stringify({ chat: hold.chat, fence: hold.fence, ...fields }))
  }

  async #send({ ended }: LiveHold, path: string, type: string, body: unknown): Promise<Response> {
    const { url, token } = this.endpoint
    const headers = { authorization: `Bearer ${token}`, 'content-type': type }
    const request = { method: 'POST', headers, body: body as BodyInit, duplex: 'half', signal: ended }
    const response = await fetch(url + path, request).catch(unreachable)
    if (response.ok) return response
    const refusal = ErrorBody.safeParse(await response.json().catch(() => null)).data
    if (refusal) throw new TenutoError(refusal.code as ErrorCode, refusal.message, refusal)
    const code = GATEWAY_ERRORS.includes(response.status) ? 'daemon_unreachable' : 'internal'
    throw new TenutoError(code, `${url} answered ${response.status}, and not as Tenuto does.`)
  }
}

function untilReached<Result>({ ended }: LiveHold, attempt: () => Promise<Result>): Promise<Result> {
  const when = (error: unknown): boolean =>
    hasCode(error, 'daemon_unreachable', 'shutting_down', 'database_unavailable')
  return retryUntil(attempt, { until: ended, when })
}

function unreachable(cause: unknown): never {
  throw new TenutoError('daemon_unreachable', 'The worker could not reach the front. Check TENUTO_URL.', { cause })
}

async function* download(body: ReadableStream<Uint8Array> | null): AsyncIterable<Uint8Array> {
  try {
    yield* body ?? []
  } catch (cause) {
    unreachable(cause)
  }
}

/** Named by its first two digits, which bounds their number. One that is pushed out costs only a longer transfer. */
function markShared(store: Store, id: string): Promise<void> {
  return store.pin(SHARED, id.slice(0, 2), id)
}

async function isShared(store: Store, id: string): Promise<boolean> {
  return (await store.pinned(SHARED, id.slice(0, 2))) === id
}

async function sharedIds(store: Store): Promise<string[]> {
  const ids = await store.git.text(['for-each-ref', '--format=%(objectname)', `refs/tenuto/${SHARED}`])
  return ids.split('\n').filter(Boolean)
}
