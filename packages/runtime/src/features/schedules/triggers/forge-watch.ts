import { hasCode, MINUTE_MS, messageOf, TenutoError } from '@tenuto/contracts'
import type { Forge, Post } from '@tenuto/forges'
import { openCheckout, readHead, readRemotes } from '@tenuto/worktrees'
import type { Reconciled } from '../../../base/reconciler.ts'
import { isOutage } from '../../../base/retry.ts'
import { storable } from '../../../base/storable.ts'
import { loadProject } from '../../../store/project-row.ts'
import type { Kernel } from '../../feature.ts'
import type { Forges } from '../../pull-requests/forges.ts'
import type { ScheduleRow } from '../schedule-row.ts'
import { fitsFilter } from './filter.ts'
import { enqueue, hasHeard, isFull, passOver } from './queue.ts'

const LOOK_EVERY_MS = MINUTE_MS
/** Each look goes back this far before the last, for a forge whose clock or whose lists lag. */
const OVERLAP_MS = 10 * MINUTE_MS

interface Dependencies extends Pick<Kernel, 'sql' | 'now'> {
  forges: Forges
  wake(scheduleId: string): void
}

type Watched = ScheduleRow & { since: Date; read_until: Date }

/** Asks forges for new issues and comments. What was posted while Tenuto was down is found at its start. */
export class ForgeWatch implements Reconciled {
  readonly name = "a schedule's forge"

  constructor(private readonly deps: Dependencies) {}

  open(): Promise<{ id: string }[]> {
    return this.#watched(null)
  }

  async advance(id: string): Promise<number | null> {
    const { sql, now, wake } = this.deps
    const [schedule] = await this.#watched(id)
    if (!schedule) return null
    const began = new Date(now())
    try {
      const readUntil = (await this.#read(schedule)) ? began : schedule.read_until
      await sql`update schedule_triggers set read_until = greatest(read_until, ${readUntil}::timestamptz), problem = null
        where schedule_id = ${id}`
    } catch (error) {
      if (isOutage(error)) throw error
      await sql`update schedule_triggers set problem = ${storable(messageOf(error))} where schedule_id = ${id}`
    }
    wake(id)
    return LOOK_EVERY_MS
  }

  #watched(id: string | null): Promise<Watched[]> {
    return this.deps.sql<Watched[]>`
      select schedules.*, since, read_until from schedules join schedule_triggers on schedule_id = id
      where id = coalesce(${id}, id) and status = 'active' and definition->>'on' like 'forge.%'`
  }

  /** Gives whether there was room for all. What is left is found again. */
  async #read(schedule: Watched): Promise<boolean> {
    // Forges count in whole seconds.
    const began = Math.floor(schedule.since.getTime() / 1000) * 1000
    const from = new Date(Math.max(began, schedule.read_until.getTime() - OVERLAP_MS))
    for await (const forge of this.#forgesOf(schedule.project_id)) {
      const posts = await (schedule.definition.on === 'forge.issue'
        ? forge.issuesSince(from)
        : forge.commentsSince(from))
      const timeOf = ({ created_at }: Post): number => Date.parse(created_at)
      for (const post of posts.filter((each) => timeOf(each) >= from.getTime()).sort((a, b) => timeOf(a) - timeOf(b))) {
        if (!(await this.#offer(schedule, forge, post))) return false
      }
    }
    return true
  }

  /** A stranger cannot start an agent, unless the filter says who may. */
  async #offer({ id, definition: { on, filter } }: Watched, forge: Forge, { id: _, ...post }: Post): Promise<boolean> {
    const { sql } = this.deps
    const key = `forge:${post.url}`
    if (!fitsFilter(filter, post) || (await hasHeard(sql, id, key))) return true
    if (await isFull(sql, id)) return false
    if ('author' in filter || (await forge.canPush(post.author)))
      await enqueue(sql, id, { key, payload: { event: on, ...post } })
    else await passOver(sql, id, key)
    return true
  }

  /** Of a project with several repos, those that have a forge. One that lacks its token throws, after the others. */
  async *#forgesOf(projectId: string): AsyncGenerator<Forge> {
    const { sql, forges } = this.deps
    const opened = await Promise.allSettled(
      openCheckout(await loadProject(sql, projectId)).repos.map(async (repo) => {
        const { base } = await readRemotes(repo, (await readHead(repo)).branch)
        return forges.open(repo, forges.addressOf(base.urls))
      }),
    )
    const found = opened.flatMap((each) => (each.status === 'fulfilled' ? each.value : []))
    const failures = opened.flatMap((each) => (each.status === 'rejected' ? each.reason : []))
    yield* found
    const unread = failures.find((failure) => hasCode(failure, 'invalid_config'))
    if (unread) throw unread
    if (found.length === 0)
      throw failures[0] ?? new TenutoError('unsupported_repo', 'This project has no repo, and so no forge.')
  }
}
