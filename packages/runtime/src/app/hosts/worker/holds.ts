import { type ChatStatus, TenutoError } from '@tenuto/contracts'
import type { Boss } from '@tenuto/db'
import { NEW_TASKS_CHANNEL } from '../../../engine/dispatcher.ts'
import type { Core } from '../../../store/core.ts'
import { waitsForChildren } from '../../../store/task-row.ts'
import { type ChatOffer, offerQueue } from '../protocol.ts'
import { endHolds, isPresent } from '../workers.ts'
import type { LiveHold } from './front-link.ts'
import type { WorkerIdentity } from './presence.ts'

/** A hidden chat has one task. Its hold lingers so that the next step finds the run's copy and server still there. */
const HIDDEN_IDLE_MS = 10_000
const OFFER_SECONDS = 3600
export const STOPPING = 'The worker was stopped. Open a new terminal.'
const NEEDED_ELSEWHERE = "The chat's next agent runs on another host. Open a new terminal."

interface Dependencies extends Pick<Core, 'sql' | 'config'> {
  identity: WorkerIdentity
  /** Ends the chat's task and agents here, and removes its files. */
  vacate(chatId: string): Promise<void>
  /** A person works in its worktree. */
  isInUse(chatId: string): boolean
  /** Whether nothing of a person's would be lost with the hold. If not, it sees to that, and gives them `reason`. */
  letGo(chatId: string, reason: string): boolean
}

interface HeldChat {
  id: string
  fence: number
  status: ChatStatus
  hidden: boolean
  idle_ms: number
  waiting: boolean
  /** The agent of its next task, unless one is running. */
  next_agent: string | null
}

/** The chats that this worker holds. The caller runs one method at a time. */
export class Holds {
  readonly #holds = new Map<string, LiveHold & { end: AbortController; takenFor: string }>()
  readonly #vacating = new Map<string, Promise<void>>()
  #agents: string[] = []

  constructor(private readonly deps: Dependencies) {}

  /** With a turn's `signal`, calls under the hold end with that turn too. */
  of(chatId: string, signal?: AbortSignal): LiveHold {
    const hold = this.#holds.get(chatId)
    if (!hold) throw new TenutoError('interrupted', 'This worker no longer holds the chat.')
    return signal ? { ...hold, ended: AbortSignal.any([hold.ended, signal]) } : hold
  }

  fenceOf(chatId: string): number | undefined {
    return this.#holds.get(chatId)?.fence
  }

  canRun(chatId: string, agent: string): boolean {
    const hold = this.#holds.get(chatId)
    // A chat may have been offered for an agent that the front defines on one of these.
    return hold !== undefined && (this.#agents.includes(agent) || hold.takenFor === agent)
  }

  async offer(boss: Boss['boss'], agents: string[]): Promise<void> {
    const options = {
      policy: 'short',
      retryLimit: 0,
      retentionSeconds: OFFER_SECONDS,
      deleteAfterSeconds: OFFER_SECONDS,
    }
    for (const agent of agents) await boss.createQueue(offerQueue(agent), options)
    this.#agents = agents
  }

  /** Forgets holds that were taken back, gives up those that serve nothing, and counts the chats at work. */
  async review({ draining }: { draining: boolean }): Promise<{ busy: number; asking: number }> {
    const { sql, identity } = this.deps
    const chats = await sql<HeldChat[]>`
      select id, fence, status, hidden, extract(epoch from now() - updated_at)::float8 * 1000 as idle_ms,
        ${waitsForChildren(sql, sql`chats.id`)} or (select not_before > now() from tasks
          where chat_id = chats.id and state in ('pending', 'running') order by position limit 1) is true as waiting,
        (select case when state = 'pending' then agent end from tasks
          where chat_id = chats.id and state in ('pending', 'running') order by position limit 1) as next_agent
      from chats where holder = ${identity.name} order by updated_at desc`
    const unwanted = chats
      .filter((chat, rank) => draining || !this.#isWanted(chat, rank))
      .flatMap(({ id }) => (this.deps.letGo(id, draining ? STOPPING : NEEDED_ELSEWHERE) ? id : []))
    const released = unwanted.length > 0 ? await this.#release(unwanted) : []
    const kept = chats.filter(({ id }) => !released.includes(id))
    for (const hold of this.#holds.values()) {
      if (!kept.some(({ id, fence }) => id === hold.chat && fence === hold.fence)) this.#drop(hold.chat)
    }
    const count = (status: ChatStatus): number => kept.filter((chat) => chat.status === status && !chat.waiting).length
    return { busy: count('working'), asking: count('needs_you') }
  }

  /** Takes up to `room` of the chats on offer, sub-agents first. */
  async take(boss: Boss['boss'], room: number): Promise<void> {
    let left = room
    // One query for all queues, since definitions can make hundreds of agents.
    const waiting = await this.deps.sql<{ name: string }[]>`
      select name from pgboss.job where name = any(${this.#agents.map(offerQueue)}::text[]) and state < 'active'
      group by name order by max(priority) desc, min(created_on)`
    for (const { name: queue } of waiting) {
      while (left > 0) {
        const [job] = await boss.fetch<ChatOffer>(queue)
        if (!job) break
        if (await this.#hold(job.data)) left--
        await boss.deleteJob(queue, job.id)
      }
    }
  }

  /** Resolves when every chat's agents and files are gone. */
  async dropAll(): Promise<void> {
    for (const chatId of this.#holds.keys()) this.#drop(chatId)
    await Promise.all(this.#vacating.values())
  }

  #isWanted(chat: HeldChat, rank: number): boolean {
    const { pool, worktrees } = this.deps.config
    if (this.#holds.get(chat.id)?.fence !== chat.fence) return false
    if (isBusy(chat)) return chat.next_agent === null || this.canRun(chat.id, chat.next_agent)
    if (this.deps.isInUse(chat.id)) return true
    return rank < worktrees.max_live && chat.idle_ms < (chat.hidden ? HIDDEN_IDLE_MS : pool.idle_ttl)
  }

  /** Never under a running task. One that is claimed in the same instant is fenced off, and ends as interrupted. */
  async #release(chatIds: string[]): Promise<string[]> {
    const { sql, identity } = this.deps
    const idle = sql`not exists (select from tasks where chat_id = chats.id and state = 'running')`
    const released = await endHolds(sql, sql`id = any(${chatIds}::text[]) and holder = ${identity.name} and ${idle}`)
    if (released.length > 0) await sql`select pg_notify(${NEW_TASKS_CHANNEL}, '')`
    return released.map(({ id }) => id)
  }

  /**
   * An offer may be stale. Under the row lock, the chat must still be waiting, or idle if it was offered so, and be nobody
   * else's. A worker that wakes from a pause may not know yet that its lease has lapsed, and would soon drop the turn.
   */
  async #hold({ chat: chatId, agent: takenFor, is_idle = false }: ChatOffer): Promise<boolean> {
    const { sql, identity } = this.deps
    await this.#vacating.get(chatId)
    const [, [taken]] = await sql.batch([
      sql`select from chats where id = ${chatId} for update`,
      sql<{ fence: number }[]>`
        update chats set holder = ${identity.name}, fence = fence + 1,
          updated_at = case when ${is_idle}::boolean then now() else updated_at end
        where id = ${chatId} and holder is null and worktree_path is null and not reserved
          and exists (select from workers where name = ${identity.name} and ${isPresent(sql)})
          and coalesce((select state from tasks where chat_id = chats.id and state in ('pending', 'running')
            order by position limit 1) = 'pending', ${is_idle}::boolean and archived_at is null)
        returning fence`,
    ])
    if (!taken) return false
    const end = new AbortController()
    this.#holds.set(chatId, { chat: chatId, fence: taken.fence, ended: end.signal, end, takenFor })
    return true
  }

  #drop(chatId: string): void {
    this.#holds.get(chatId)?.end.abort()
    this.#holds.delete(chatId)
    this.#vacating.set(
      chatId,
      this.deps.vacate(chatId).finally(() => this.#vacating.delete(chatId)),
    )
  }
}

function isBusy({ status }: HeldChat): boolean {
  return status === 'working' || status === 'needs_you'
}
