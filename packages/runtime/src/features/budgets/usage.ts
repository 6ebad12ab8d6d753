import type { Usage, UsageQuery, UsageRow } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'

/** Over whole days, of which today is the last. Days come oldest first; agents and chats come costliest first. */
export function readUsage(sql: Sql, query: Omit<UsageQuery, 'limit' | 'cursor'> & Within): Promise<UsageRow[]> {
  const offset = sql`${query.utc_offset}::integer * interval '1 minute'`
  const day = sql`to_char(spent_at at time zone 'UTC' + ${offset}, 'YYYY-MM-DD')`
  const tomorrow = sql`date_trunc('day', now() + ${offset}, 'UTC') + interval '24 hours' - ${offset}`
  const columns = {
    day: sql`${day} as key, ${day} as label, false as is_run, false as is_deleted`,
    agent: sql`spending.agent as key, spending.agent as label, false as is_run, false as is_deleted`,
    user: sql`spending.user_id as key, (select name from users where id = spending.user_id) as label,
      false as is_run, false as is_deleted`,
    chat: sql`coalesce(runs.id, chats.id, case kind when 'memory' then kind else 'deleted' end) as key,
      coalesce(runs.flow_name || coalesce(': ' || nullif(left(runs.input->>'question', 200), ''), ''), chats.title,
        case kind when 'memory' then 'Memory work' else 'Deleted chats and runs' end) as label,
      runs.id is not null as is_run, runs.id is null and chats.id is null as is_deleted`,
  }[query.by]
  const total = (field: keyof Usage): Statement =>
    sql`coalesce(sum((usage->>${field}::text)::float8), 0) as ${sql(field)}`
  return sql<UsageRow[]>`
    select ${columns}, count(*) as turns,
      ${total('input_tokens')}, ${total('output_tokens')}, ${total('cached_tokens')}, ${total('cost_usd')}
    from spending left join chats on chats.id = account_id and scope = 'chat'
      left join flow_runs as runs on runs.id = account_id and scope = 'run'
    where spent_at >= ${tomorrow} - ${query.days}::integer * interval '24 hours'
      and ${isWithin(sql, query, 'spending.project_id')}
      ${query.project_id ? sql`and spending.project_id = ${query.project_id}` : sql``}
    group by 1, 2, 3, 4
    order by ${query.by === 'day' ? sql`1` : sql`cost_usd desc, output_tokens desc, turns desc`}`
}
