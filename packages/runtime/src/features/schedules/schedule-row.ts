import type { Firing, Schedule, ScheduleDefinition } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { found } from '../../base/ids.ts'
import type { Actor } from '../../store/actor.ts'

export interface ScheduleRow extends Pick<Schedule, 'id' | 'project_id' | 'name' | 'status' | 'request'> {
  definition: ScheduleDefinition
  next_at: Date | null
  actor: Actor
}

type FiringRow = Omit<Firing, 'due_at' | 'fired_at'> & { due_at: Date; fired_at: Date }

export async function loadSchedule(sql: Sql, id: string): Promise<ScheduleRow> {
  return found(await sql<ScheduleRow[]>`select * from schedules where id = ${id}`, 'schedule', id)
}

export async function readSchedules(sql: Sql, which: Statement): Promise<Schedule[]> {
  const rows = await sql<(ScheduleRow & Pick<Schedule, 'waiting' | 'problem'>)[]>`
    select *, (select problem from schedule_triggers where schedule_id = id),
      (select count(*)::integer from schedule_events where schedule_id = id and waiting is not null) as waiting
    from schedules where ${which} order by lower(name), id`
  const latest = sql`(select max(place) from schedule_firings
    where schedule_id = any(${rows.map(({ id }) => id)}::text[]) group by schedule_id)`
  const firings = await readFirings(sql, sql`place in ${latest}`)
  return rows.map(({ definition, next_at, actor, ...row }) => ({
    ...row,
    actor: { id: actor.id, name: actor.name },
    ...definition,
    next_at: next_at?.toISOString() ?? null,
    last_firing: firings.find((firing) => firing.schedule_id === row.id) ?? null,
  }))
}

/** The latest first. */
export async function readFirings(sql: Sql, which: Statement): Promise<Firing[]> {
  const rows = await sql<FiringRow[]>`
    select id, schedule_id, due_at, fired_at, outcome, chat_id, task_id, run_id,
      coalesce(reason, (select error->>'message' from tasks where id = task_id),
        (select error->>'message' from flow_runs where id = run_id)) as reason,
      coalesce((select state from tasks where id = task_id), (select status from flow_runs where id = run_id)) as state
    from schedule_firings where ${which} order by place desc`
  return rows.map((row) => ({ ...row, due_at: row.due_at.toISOString(), fired_at: row.fired_at.toISOString() }))
}

/** Whether work that it started is still open. A review of that work, and its continuation, count too. */
export async function isStillWorking(sql: Sql, id: string): Promise<boolean> {
  const open = await sql`
    select from schedule_firings where schedule_id = ${id} and (
      run_id in (select id from flow_runs where status = 'running') or chat_id in (
        select coalesce(owner_id, chats.id) from tasks join chats on chats.id = tasks.chat_id
        where state in ('pending', 'running') and unattended
        union all select chat_id from reviews where outcome is null))
    limit 1`
  return open.length > 0
}
