import { isDeepStrictEqual } from 'node:util'
import {
  type Firing,
  type Schedule,
  type ScheduleChange,
  type ScheduleFields,
  type SchedulePatch,
  TenutoError,
} from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import { preferencesOf } from '../../store/access/people.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { Actor } from '../../store/actor.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { checkRunnable, define, sameTiming } from './definition.ts'
import { type AlongsideFiring, type FiringDependencies, fire } from './firing.ts'
import { loadSchedule, readFirings, readSchedules, type ScheduleRow } from './schedule-row.ts'
import { nextTime } from './timing.ts'
import { nextEvent, withTrigger } from './triggers/queue.ts'
import { type TriggerDependencies, Triggers } from './triggers/triggers.ts'

/** A schedule's row says when it is next due, or else which event it waits for. */
export class Schedules {
  readonly triggers: Triggers
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: FiringDependencies & TriggerDependencies & Pick<Kernel, 'logger'>,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: 'a schedule',
      open: () => deps.sql`select id from schedules where status = 'active'`,
      advance: (id) => this.#fireIfDue(id),
    })
    this.triggers = new Triggers(deps, register, (id) => this.#reconciler.wake(id))
    deps.access.onChange(() => {
      this.#reconciler.wakeOpen().catch((err: unknown) => deps.logger.warn({ err }, 'could not look at the schedules'))
    })
  }

  commitWithFirings(statements: AlongsideFiring): void {
    this.deps.alongside.add(statements)
  }

  async list(projectId?: string, within: Within = {}): Promise<Schedule[]> {
    const { sql } = this.deps
    if (projectId !== undefined) await loadProject(sql, projectId)
    return readSchedules(sql, sql`project_id = coalesce(${projectId ?? null}, project_id) and ${isWithin(sql, within)}`)
  }

  async get(id: string): Promise<Schedule> {
    const { sql } = this.deps
    return found(await readSchedules(sql, sql`id = ${id}`), 'schedule', id)
  }

  async firings(id: string): Promise<Firing[]> {
    const { sql } = this.deps
    await loadSchedule(sql, id)
    return readFirings(sql, sql`schedule_id = ${id}`)
  }

  /** One that an agent proposes does not fire until the user approves it. */
  async create(projectId: string, fields: ScheduleFields, actor: Actor, proposer?: string): Promise<Schedule> {
    const { time_zone } = preferencesOf(this.deps.access, actor.id)
    const definition = await define({ ...fields, time_zone: fields.time_zone ?? time_zone ?? undefined })
    const next = await this.#firstTime(definition)
    await checkRunnable(this.deps, await loadProject(this.deps.sql, projectId), definition)
    const state: Pick<ScheduleRow, 'status' | 'request' | 'next_at'> = proposer
      ? { status: 'proposed', request: { change: 'create', agent: proposer }, next_at: null }
      : { status: 'active', request: null, next_at: next }
    const id = newId()
    await this.#reconciler.change(id, () =>
      this.#save({ id, project_id: projectId, name: fields.name, definition, actor, ...state }),
    )
    return this.get(id)
  }

  async update(id: string, patch: SchedulePatch, actor: Actor): Promise<Schedule> {
    await this.#change(id, (row) => this.#patch(row, patch, actor))
    return this.get(id)
  }

  delete(id: string): Promise<void> {
    return this.#change(id, () => this.#remove(id))
  }

  /** Holds an agent's request until the user answers it. */
  request(id: string, request: NonNullable<Schedule['request']>): Promise<void> {
    return this.#change(id, (row) => this.#save({ ...approved(row), request }))
  }

  /** The answer names the change, so that it cannot approve one that the agent has asked for since. */
  answer(id: string, change: ScheduleChange, approve: boolean, actor: Actor): Promise<void> {
    return this.#change(id, (row) => {
      if (row.request?.change !== change) {
        throw new TenutoError('invalid_state', `No agent is asking to ${change} "${row.name}". Look at it again.`)
      }
      if (change === (approve ? 'delete' : 'create')) return this.#remove(id)
      if (!approve) return this.#save({ ...row, request: null })
      const status = row.status === 'proposed' ? 'paused' : row.status
      return this.#patch({ ...row, status, request: null }, { paused: change === 'pause' }, actor)
    })
  }

  runNow(id: string, actor: Actor): Promise<Firing> {
    return this.#change(id, (row) => fire(this.deps, approved(row), null, this.#takeOver(row, actor)))
  }

  async #fireIfDue(id: string): Promise<number | null> {
    const { sql, now } = this.deps
    const [row] = await sql<ScheduleRow[]>`select * from schedules where id = ${id}`
    if (row?.status !== 'active') return null
    const actor = this.deps.access.atWork(row.actor, row.project_id)
    if (!actor) return this.#pauseForLostAccess(row, row.next_at ?? new Date(now())).then(() => null)
    if (!row.next_at) {
      const next = await nextEvent(sql, id, now())
      return next === null || typeof next === 'number' ? next : fire(this.deps, row, next, actor).then(() => 0)
    }
    const wait = row.next_at.getTime() - now()
    return wait > 0 ? wait : fire(this.deps, row, row.next_at, actor).then(() => 0)
  }

  async #pauseForLostAccess(row: ScheduleRow, due: Date): Promise<void> {
    await this.deps.notifications.raiseForAdmins({
      key: `paused:${row.id}:${row.actor.id}:${due.getTime()}`,
      projectId: row.project_id,
      path: '/schedules',
      event: 'needs_you',
      title: `Paused: ${row.name}`,
      body: `It ran as ${row.actor.name}, whose access or token has ended. Read it, and resume it to run it as you.`,
    })
    await this.#save({ ...row, status: 'paused', next_at: null })
  }

  #takeOver(row: ScheduleRow, by: Actor): Actor {
    return this.deps.access.takeOver(row.actor, by, row.project_id)
  }

  #change<Result>(id: string, work: (row: ScheduleRow) => Promise<Result>): Promise<Result> {
    return this.#reconciler.change(id, async () => work(await loadSchedule(this.deps.sql, id)))
  }

  /** Times that passed during a pause are not made up for. */
  async #patch(row: ScheduleRow, { paused, name = row.name, ...fields }: SchedulePatch, by: Actor): Promise<void> {
    if (paused !== undefined) approved(row)
    const definition = await define(fields, row.definition)
    const isRetimed = !sameTiming(definition, row.definition)
    const wanted = paused === undefined ? row.status : paused ? 'paused' : 'active'
    const status = wanted === 'done' && isRetimed ? 'active' : wanted
    const next = isRetimed || (status === 'active' && !row.next_at) ? await this.#firstTime(definition) : row.next_at
    const isRedefined = !isDeepStrictEqual(definition, row.definition)
    if (isRedefined) await checkRunnable(this.deps, await loadProject(this.deps.sql, row.project_id), definition)
    const actor = isRedefined || paused === false ? this.#takeOver(row, by) : row.actor
    await this.#save({ ...row, name, definition, actor, status, next_at: status === 'active' ? next : null })
  }

  async #firstTime(definition: ScheduleRow['definition']): Promise<Date | null> {
    if (definition.on) return null
    const next = await nextTime(definition, this.deps.now())
    if (!next) throw new TenutoError('invalid_request', `Its time, ${definition.at}, has passed. Give a later one.`)
    return next
  }

  async #save(row: ScheduleRow): Promise<void> {
    const { id, project_id, name, definition, status, request, next_at, actor } = row
    const { sql, now } = this.deps
    const save = sql`
      insert into schedules (id, project_id, name, definition, status, request, next_at, actor)
      values (${id}, ${project_id}, ${name}, ${JSON.stringify(definition)}::text::json, ${status},
        ${request && JSON.stringify(request)}::text::json, ${next_at}::timestamptz,
        ${JSON.stringify({ ...actor, hook_depth: 0 })}::text::jsonb)
      on conflict (id) do update set name = excluded.name, definition = excluded.definition, status = excluded.status,
        request = excluded.request, next_at = excluded.next_at, actor = excluded.actor`
    await sql.batch(withTrigger(sql, save, row, new Date(now()))).catch((error: { constraint_name?: string }) => {
      if (error.constraint_name !== 'schedules_name_unique') throw error
      throw new TenutoError('conflict', `This project already has a schedule "${name}". Choose another name.`)
    })
    this.triggers.afterSave(row)
  }

  async #remove(id: string): Promise<void> {
    await this.deps.sql`delete from schedules where id = ${id}`
  }
}

function approved(row: ScheduleRow): ScheduleRow {
  if (row.status !== 'proposed') return row
  throw new TenutoError('invalid_state', `"${row.name}" is only proposed. The user must approve or decline it first.`)
}
