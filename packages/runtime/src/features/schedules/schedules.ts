import {
  type Firing,
  type Schedule,
  type ScheduleChange,
  type ScheduleFields,
  type SchedulePatch,
  TenutoError,
} from '@tenuto/contracts'
import type { Jobs, Queue } from '@tenuto/db'
import { found, newId } from '../../base/ids.ts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { jobTime } from '../../base/wall-clock.ts'
import { loadProject } from '../../store/project-row.ts'
import { checkRunnable, define, sameTiming } from './definition.ts'
import { type FiringDependencies, fire } from './firing.ts'
import { loadSchedule, readFirings, readSchedules, type ScheduleRow } from './schedule-row.ts'
import { nextTime } from './timing.ts'

interface Dependencies extends FiringDependencies {
  jobs: Jobs
}

/** A schedule's row says when it is next due. Its one job is only the alarm, and is set again from the row. */
export class Schedules {
  readonly #deps: Dependencies
  readonly #alarms: Queue<{ id: string }>
  readonly #inTurn = new KeyedQueue()

  constructor(deps: Dependencies) {
    this.#deps = deps
    this.#alarms = deps.jobs.define({
      name: 'schedules',
      retries: 12,
      retryDelaySeconds: 5,
      run: ({ id }) => this.fireIfDue(id),
    })
  }

  async reconcile(): Promise<void> {
    const active = await this.#deps.sql<{ id: string }[]>`select id from schedules where status = 'active'`
    for (const { id } of active) await this.#inTurn.run(id, () => this.#setAlarm(id))
  }

  async list(projectId?: string): Promise<Schedule[]> {
    const { sql } = this.#deps
    if (projectId !== undefined) await loadProject(sql, projectId)
    return readSchedules(sql, sql`project_id = coalesce(${projectId ?? null}, project_id)`)
  }

  async get(id: string): Promise<Schedule> {
    const { sql } = this.#deps
    return found(await readSchedules(sql, sql`id = ${id}`), 'schedule', id)
  }

  async firings(id: string): Promise<Firing[]> {
    const { sql } = this.#deps
    await loadSchedule(sql, id)
    return readFirings(sql, sql`schedule_id = ${id}`)
  }

  /** One that an agent proposes does not fire until the user approves it. */
  async create(projectId: string, fields: ScheduleFields, proposer?: string): Promise<Schedule> {
    const definition = define(fields)
    const next = await this.#firstTime(definition)
    await checkRunnable(this.#deps, await loadProject(this.#deps.sql, projectId), definition)
    const state: Pick<ScheduleRow, 'status' | 'request' | 'next_at'> = proposer
      ? { status: 'proposed', request: { change: 'create', agent: proposer }, next_at: null }
      : { status: 'active', request: null, next_at: next }
    const id = newId()
    await this.#inTurn.run(id, () => this.#save({ id, project_id: projectId, name: fields.name, definition, ...state }))
    return this.get(id)
  }

  async update(id: string, patch: SchedulePatch): Promise<Schedule> {
    await this.#change(id, (row) => this.#patch(row, patch))
    return this.get(id)
  }

  delete(id: string): Promise<void> {
    return this.#change(id, () => this.#remove(id))
  }

  /** Holds an agent's wish until the user answers it. */
  request(id: string, request: NonNullable<Schedule['request']>): Promise<void> {
    return this.#change(id, (row) => this.#save({ ...approved(row), request }))
  }

  /** The answer names the change, so that it cannot approve one that the agent has asked for since. */
  answer(id: string, change: ScheduleChange, approve: boolean): Promise<void> {
    return this.#change(id, (row) => {
      if (row.request?.change !== change) {
        throw new TenutoError('invalid_state', `No agent is asking to ${change} "${row.name}". Look at it again.`)
      }
      if (change === (approve ? 'delete' : 'create')) return this.#remove(id)
      if (!approve) return this.#save({ ...row, request: null })
      const status = row.status === 'proposed' ? 'paused' : row.status
      return this.#patch({ ...row, status, request: null }, { paused: change === 'pause' })
    })
  }

  runNow(id: string): Promise<Firing> {
    return this.#change(id, (row) => fire(this.#deps, approved(row), null))
  }

  /** What its alarm does. It is harmless early, late or twice. */
  fireIfDue(id: string): Promise<void> {
    return this.#inTurn.run(id, async () => {
      const { sql, now } = this.#deps
      const [row] = await sql<ScheduleRow[]>`select * from schedules where id = ${id}`
      if (row?.next_at && row.next_at.getTime() <= now()) await fire(this.#deps, row, row.next_at)
      await this.#setAlarm(id)
    })
  }

  #change<Result>(id: string, work: (row: ScheduleRow) => Promise<Result>): Promise<Result> {
    return this.#inTurn.run(id, async () => work(await loadSchedule(this.#deps.sql, id)))
  }

  /** Times that passed during a pause are not made up for. */
  async #patch(row: ScheduleRow, { paused, name = row.name, ...fields }: SchedulePatch): Promise<void> {
    if (paused !== undefined) approved(row)
    const definition = define(fields, row.definition)
    const isRetimed = !sameTiming(definition, row.definition)
    const wanted = paused === undefined ? row.status : paused ? 'paused' : 'active'
    const status = wanted === 'done' && isRetimed ? 'active' : wanted
    const next = isRetimed || (status === 'active' && !row.next_at) ? await this.#firstTime(definition) : row.next_at
    if (JSON.stringify(definition) !== JSON.stringify(row.definition)) {
      await checkRunnable(this.#deps, await loadProject(this.#deps.sql, row.project_id), definition)
    }
    await this.#save({ ...row, name, definition, status, next_at: status === 'active' ? next : null })
  }

  async #firstTime(definition: ScheduleRow['definition']): Promise<Date> {
    const next = await nextTime(definition, this.#deps.now())
    if (!next) throw new TenutoError('invalid_request', `Its time, ${definition.at}, has passed. Give a later one.`)
    return next
  }

  async #save({ id, project_id, name, definition, status, request, next_at }: ScheduleRow): Promise<void> {
    const saved = this.#deps.sql`
      insert into schedules (id, project_id, name, definition, status, request, next_at)
      values (${id}, ${project_id}, ${name}, ${JSON.stringify(definition)}::text::json, ${status},
        ${request && JSON.stringify(request)}::text::json, ${next_at}::timestamptz)
      on conflict (id) do update set name = excluded.name, definition = excluded.definition, status = excluded.status,
        request = excluded.request, next_at = excluded.next_at`
    await saved.catch((error: { constraint_name?: string }) => {
      if (error.constraint_name !== 'schedules_name_unique') throw error
      throw new TenutoError('conflict', `This project already has a schedule "${name}". Choose another name.`)
    })
    await this.#setAlarm(id)
  }

  async #remove(id: string): Promise<void> {
    await this.#deps.sql`delete from schedules where id = ${id}`
    await this.#alarms.cancel(id)
  }

  async #setAlarm(id: string): Promise<void> {
    const { sql, now } = this.#deps
    const [row] = await sql<{ next_at: Date | null }[]>`select next_at from schedules where id = ${id}`
    await (row?.next_at ? this.#alarms.send(id, { id }, jobTime(row.next_at.getTime(), now)) : this.#alarms.cancel(id))
  }
}

function approved(row: ScheduleRow): ScheduleRow {
  if (row.status !== 'proposed') return row
  throw new TenutoError('invalid_state', `"${row.name}" is only proposed. The user must approve or decline it first.`)
}
