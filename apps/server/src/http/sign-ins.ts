import { createHash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { HOUR_MS, MINUTE_MS, TenutoError } from '@tenuto/contracts'
import type { Actor, Runtime } from '@tenuto/runtime'

const FREE_FAILURES = 5
const FIRST_WAIT_MS = 100
const LONGEST_WAIT_MS = 2000
/** An address whose failures are queued for longer than this is refused without being held. */
const LONGEST_QUEUE_MS = 10_000
const FORGET_AFTER_MS = 15 * MINUTE_MS
const MOST_ADDRESSES = 10_000
const MOST_RECORDED_AN_HOUR = 60

interface Failures {
  count: number
  /** The digests of the latest few. A client that keeps sending a token which has ended is not guessing. */
  tried: string[]
  answeredAt: number
}

/** Records sign-ins, and slows those that fail. A valid token is never held up, so a stranger can lock nobody out. */
export class SignIns {
  readonly #failures = new Map<string, Failures>()
  readonly #lastUse = new Map<string, number>()
  #recorded = { since: 0, count: 0 }

  constructor(
    private readonly runtime: Pick<Runtime, 'access' | 'sql' | 'logger'>,
    private readonly wait = (ms: number): Promise<void> => sleep(ms, undefined, { ref: false }),
  ) {}

  /** There are no sessions, so a sign-in is a token's first use from an address after an hour's pause. */
  async succeeded(actor: Actor, address: string): Promise<void> {
    const { access, sql, logger } = this.runtime
    if (actor.limited_to || !(access.hasTeam || actor.token_id)) return
    const key = `${actor.token_id} ${address}`
    const last = this.#lastUse.get(key) ?? -HOUR_MS
    remember(this.#lastUse, key, performance.now())
    if (performance.now() - last < HOUR_MS) return
    const token = access.roster.tokensById.get(actor.token_id ?? '')
    await access.audit(actor, 'sign_in.succeeded', { address, token: token?.name ?? "the home's" })
    if (!token) return
    await sql`update user_tokens set signed_in_at = now() where id = ${token.id}`.catch((err: unknown) =>
      logger.warn({ err }, 'could not note the use of a token'),
    )
  }

  /** Resolves when the refusal may be sent. An address's refusals go one at a time, each after a longer wait. */
  async failed(secret: string, address: string): Promise<void> {
    const now = performance.now()
    const known = this.#failures.get(address)
    const before = known && now - known.answeredAt < FORGET_AFTER_MS ? known : { count: 0, tried: [], answeredAt: now }
    const digest = createHash('sha256').update(secret).digest('base64')
    if (secret === '' || before.tried.includes(digest)) return
    if (before.answeredAt - now > LONGEST_QUEUE_MS)
      throw new TenutoError('rate_limited', 'Too many wrong tokens have come from this address. Wait a little.')
    const count = before.count + 1
    const wait = count > FREE_FAILURES ? Math.min(FIRST_WAIT_MS * 2 ** (count - FREE_FAILURES - 1), LONGEST_WAIT_MS) : 0
    const answeredAt = Math.max(now, before.answeredAt) + wait
    remember(this.#failures, address, { count, tried: [...before.tried, digest].slice(-FREE_FAILURES), answeredAt })
    await Promise.all([this.#record(address, count), this.wait(answeredAt - now)])
  }

  /** An address's first, second, fourth and so on, so that a stranger cannot fill the disk. */
  async #record(address: string, failures: number): Promise<void> {
    if (performance.now() - this.#recorded.since > HOUR_MS) this.#recorded = { since: performance.now(), count: 0 }
    if (!Number.isInteger(Math.log2(failures)) || this.#recorded.count++ >= MOST_RECORDED_AN_HOUR) return
    await this.runtime.access.audit(null, 'sign_in.failed', { address, failures })
  }
}

/** The one that has gone unused for longest gives way. */
function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  map.delete(key)
  map.set(key, value)
  const [oldest] = map.keys()
  if (map.size > MOST_ADDRESSES && oldest !== undefined) map.delete(oldest)
}
