import type { Usage, UsageQuery, UsageRow } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'

/** Days come oldest first; agents and chats come costliest first. */
export function sumUsage(sql: Sql, query: Omit<UsageQuery, 'limit' | 'cursor'>): Promise<UsageRow[]> {
  const local = sql`(tasks.ended_at at time zone 'UTC' + ${query.utc_offset}::integer * interval '1 minute')`
  const day = sql`to_char(${local}, 'YYYY-MM-DD')`
  const keyAndLabel = {
    day: sql`${day} as key, ${day} as label, false as is_run`,
    agent: sql`tasks.agent as key, tasks.agent as label, false as is_run`,
    chat: sql`coalesce(runs.id, chats.id) as key,
      coalesce(runs.flow_name || coalesce(': ' || nullif(left(runs.input->>'question', 200), ''), ''), chats.title) as label,
      runs.id is not null as is_run`,
  }[query.by]
  const total = (field: keyof Usage): Statement =>
    sql`coalesce(sum((usage->>${field}::text)::float8), 0) as ${sql(field)}`
  return sql<UsageRow[]>`
    select ${keyAndLabel}, count(*) as turns,
      ${total('input_tokens')}, ${total('output_tokens')}, ${total('cached_tokens')}, ${total('cost_usd')}
    from tasks join chats on chats.id = tasks.chat_id
      left join flow_runs runs on runs.id = tasks.task_group
    where tasks.ended_at > now() - ${query.days}::integer * interval '1 day' and started_at is not null and kind <> 'command'
      ${query.project_id ? sql`and chats.project_id = ${query.project_id}` : sql``}
    group by 1, 2, 3
    order by ${query.by === 'day' ? sql`1` : sql`cost_usd desc, output_tokens desc, turns desc`}`
}

export async function countOpenTasks(sql: Sql): Promise<{ running: number; pending: number }> {
  const [counts = { running: 0, pending: 0 }] = await sql<{ running: number; pending: number }[]>`
    select count(*) filter (where state = 'running') as running, count(*) filter (where state = 'pending') as pending
    from tasks where state in ('pending', 'running')`
  return counts
}
