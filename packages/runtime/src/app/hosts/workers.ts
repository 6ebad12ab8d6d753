import { type AgentInfo, TenutoError, type Worker } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { found } from '../../base/ids.ts'
import { waitsForChildren } from '../../store/task-row.ts'
import { PRESENCE_QUEUE } from './protocol.ts'

export interface WorkerRow extends Omit<Worker, 'agents' | 'started_at'> {
  agents: AgentInfo[]
  started_at: Date
}

/** Whether the row of `workers` in scope is present, as pg-boss sees it. */
export function isPresent(sql: Sql): Statement {
  return sql`exists (select from pgboss.job where job.name = ${PRESENCE_QUEUE} and job.id = workers.presence
    and job.state = 'active')`
}

export async function readWorkers(sql: Sql): Promise<WorkerRow[]> {
  // The rows may come from a backup, in a database where pg-boss has never run.
  const [{ installed }] = await sql<[{ installed: boolean }]>`select to_regclass('pgboss.job') is not null as installed`
  return sql<WorkerRow[]>`
    select name, version, agents, capacity, started_at, load.*,
      case when not ${installed ? isPresent(sql) : sql`false`} then 'down' when draining then 'draining' else 'up' end as status
    from workers cross join lateral (
      select count(*) as chats, 
        count(*) filter (where status = 'working' and not ${waitsForChildren(sql, sql`chats.id`)}) as busy
      from chats where holder = workers.name
    ) as load
    order by name`
}

export async function listWorkers(sql: Sql): Promise<Worker[]> {
  return (await readWorkers(sql)).map((row) => ({
    ...row,
    agents: row.agents.map(({ name }) => name),
    started_at: row.started_at.toISOString(),
  }))
}

export async function forgetWorker(sql: Sql, name: string): Promise<void> {
  const named = (await readWorkers(sql)).filter((worker) => worker.name === name)
  const { status, chats } = found(named, 'worker', name)
  if (status !== 'down' || chats > 0)
    throw new TenutoError('invalid_state', `Worker "${name}" is not down. Stop it first.`)
  await sql`delete from workers where name = ${name}`
}

/** Ends the holds on the chats that `which` picks. The new fence refuses whatever their worker still writes. */
export function endHolds(sql: Sql, which: Statement): Promise<{ id: string }[]> {
  return sql<{ id: string }[]>`
    update chats set holder = null, fence = fence + 1 where holder is not null and ${which} returning id`
}
