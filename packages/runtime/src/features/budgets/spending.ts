import { type Budget, describeAmounts, type Spending } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { startOfDay } from '../../base/wall-clock.ts'

export type BudgetRow = Omit<Budget, 'spent'>

/** Whose work a task is: a flow run's, or else a chat's. */
export interface Account {
  scope: 'chat' | 'run'
  id: string
}

export interface SpentBudget {
  /** The same for as long as it is the same budget that is used up. */
  key: string
  message: string
}

/** A sub-agent is charged with the task that it came from, and a review to the chat that it works for. */
export async function accountOf(sql: Sql, taskId: string): Promise<Account | null> {
  const [account = null] = await sql<Account[]>`
    with recursive line as (
      select id, parent_id, kind, chat_id, task_group from tasks where id = ${taskId}
      union select tasks.id, tasks.parent_id, tasks.kind, tasks.chat_id, tasks.task_group
      from tasks join line on tasks.id = line.parent_id
    )
    select case when kind = 'step' then 'run' else 'chat' end as scope,
      case when kind = 'step' then task_group else coalesce(owner_id, chat_id) end as id
    from line join chats on chats.id = chat_id where parent_id is null`
  return account
}

export function spentDayBudget(sql: Sql, now: number): Promise<SpentBudget | null> {
  return spentBudget(sql, null, now)
}

/** The budget, the day's or the account's, that has nothing left. A chat's own stands in for that of every chat. */
export async function spentBudget(sql: Sql, account: Account | null, now: number): Promise<SpentBudget | null> {
  const budgets = await sql<BudgetRow[]>`
    select distinct on (scope) * from budgets
    where scope = 'day' or (scope = ${account?.scope ?? null} and (chat_id is null or chat_id = ${account?.id ?? null}))
    order by scope, chat_id nulls last`
  for (const budget of budgets) {
    const ofAccount = budget.scope !== 'day' && account
    const spent = await (ofAccount ? spentBy(sql, account) : spentToday(sql, budget.time_zone, now))
    if (spent.tokens < (budget.tokens ?? Infinity) && spent.cost_usd < (budget.cost_usd ?? Infinity)) continue
    const limit = describeAmounts(budget, ' or ')
    return {
      key: `budget:${ofAccount ? account.id : startOfDay(now, budget.time_zone)}:${limit}`,
      message: `This ${budget.scope}'s budget of ${limit} for unattended work is used up. Raise it on the Schedules page or with \`tenuto budget set\`.`,
    }
  }
  return null
}

export function spentToday(sql: Sql, timeZone: string, now: number): Promise<Spending> {
  const since = new Date(startOfDay(now, timeZone))
  return sum(
    sql,
    sql`select id from tasks where ended_at >= ${since}::timestamptz union all select id from tasks where state = 'running'`,
  )
}

export function spentBy(sql: Sql, { scope, id }: Account): Promise<Spending> {
  return sum(
    sql,
    sql`with recursive family as (
        select id from tasks where ${scope === 'run' ? sql`task_group = ${id}` : sql`chat_id in (select id from chats where ${id} in (id, owner_id))`}
        union select tasks.id from tasks join family on tasks.parent_id = family.id
      ) select id from family`,
  )
}

async function sum(sql: Sql, ids: Statement): Promise<Spending> {
  const total = (field: string): Statement => sql`coalesce(sum((usage->>${field}::text)::numeric), 0)::float8`
  const [spent] = await sql<[Spending]>`
    select ${total('input_tokens')} + ${total('output_tokens')} as tokens, ${total('cost_usd')} as cost_usd
    from tasks where unattended and id in (${ids})`
  return spent
}
