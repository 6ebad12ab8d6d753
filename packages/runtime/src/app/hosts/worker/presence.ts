import { setTimeout as sleep } from 'node:timers/promises'
import { type AgentInfo, DAY_MS, TenutoError } from '@tenuto/contracts'
import type { Boss, Sql } from '@tenuto/db'
import { LEASE_MS, Leases } from '../leases.ts'
import { PRESENCE_QUEUE } from '../protocol.ts'
import { endHolds, isPresent } from '../workers.ts'

/** pg-boss lets no job be active for more than two weeks, so the job is replaced before that. */
const JOB_LIFE_SECONDS = 14 * 86_400
const RENEW_MS = DAY_MS
const NAME_LOOK_MS = 500
const NAME_LOOKS = (2.5 * LEASE_MS) / NAME_LOOK_MS

export interface WorkerIdentity {
  name: string
  version: string
}

/** What a worker tells the front that it can run. */
export interface Offer {
  agents: AgentInfo[]
  capacity: number
}

/** A worker's row, and the job whose heartbeats say that it is up. All of its holds rest on that one job. */
export class Presence {
  #job: { id: string; since: number } | null = null
  readonly #boss: Boss['boss']

  constructor(
    private readonly sql: Sql,
    private readonly jobs: Boss,
    private readonly identity: WorkerIdentity,
  ) {
    this.#boss = jobs.boss
  }

  /** Starts with no holds. A worker that was killed a moment ago still has its name, so that is waited out. */
  async enter({ agents, capacity }: Offer): Promise<void> {
    const sql = this.sql
    const { name, version } = this.identity
    await this.#boss.createQueue(PRESENCE_QUEUE, { expireInSeconds: JOB_LIFE_SECONDS, retryLimit: 0 })
    await this.#waitForName()
    await endHolds(sql, sql`holder = ${name}`)
    const job = await this.#newJob()
    const entered = await sql`
      insert into workers (name, version, capacity, agents, presence)
      values (${name}, ${version}, ${capacity}, ${JSON.stringify(agents)}::text::json, ${job.id})
      on conflict (name) do update set version = excluded.version, capacity = excluded.capacity,
        agents = excluded.agents, presence = excluded.presence, draining = false, started_at = now()
      where not ${isPresent(sql)} returning name`
    if (entered.length === 0) throw nameTaken(name)
    this.#job = job
  }

  /** False once the lease has lapsed: the holds are gone, and the worker must enter again. */
  async beat(): Promise<boolean> {
    const job = this.#job
    if (!job || (await this.#boss.touch(PRESENCE_QUEUE, job.id)).affected === 0) return false
    if (Date.now() - job.since < RENEW_MS) return true
    const next = await this.#newJob()
    await this.sql`update workers set presence = ${next.id} where presence = ${job.id}`
    this.#job = next
    await this.#boss.deleteJob(PRESENCE_QUEUE, job.id)
    return true
  }

  async describe({ agents, capacity }: Offer): Promise<void> {
    await this.sql`
      update workers set agents = ${JSON.stringify(agents)}::text::json, capacity = ${capacity}
      where presence = ${this.#job?.id ?? null}`
  }

  async drain(): Promise<void> {
    await this.sql`update workers set draining = true where presence = ${this.#job?.id ?? null}`
  }

  async leave(): Promise<void> {
    if (this.#job) await this.#boss.deleteJob(PRESENCE_QUEUE, this.#job.id)
    this.#job = null
  }

  /** The jobs are all alike, so it does not matter whose this worker fetches. */
  async #newJob(): Promise<{ id: string; since: number }> {
    for (;;) {
      const [job] = await this.#boss.fetch(PRESENCE_QUEUE)
      if (job) return { id: job.id, since: Date.now() }
      await this.#boss.send(PRESENCE_QUEUE)
    }
  }

  async #waitForName(): Promise<void> {
    const sql = this.sql
    const { name } = this.identity
    // The front may be away, so this watches the lease too.
    const leases = new Leases(this.jobs)
    for (
      let looks = 0;
      (await sql`select from workers where name = ${name} and ${isPresent(sql)}`).length > 0;
      looks++
    ) {
      if (looks > NAME_LOOKS) throw nameTaken(name)
      await leases.expire()
      await sleep(NAME_LOOK_MS)
    }
  }
}

function nameTaken(name: string): TenutoError {
  return new TenutoError('daemon_running', `A worker named "${name}" is already up. Give this one another with --name.`)
}
